# yaml-language-server: $schema=../docs/mesh.schema.json
#
# A house whose thermostat follows the average of its rooms. Five boards measure, a Zigbee sensor joins through a node on
# the home server (`consensus up examples/house.yaml`), and the thermostat's board switches the heating.
version: 1
name: house

brokers:
  - mqtt://192.168.1.10:1883

channels:
  temperature:
    unit: °C
    tolerance: 0.1
    range: [12, 30]
    valid: [-10, 50]
    spike: 3
    outlier: 10
  humidity:
    unit: "%"
    tolerance: 0.5
    range: [25, 80]

nodes:
  living-room: {sensor: sht3x}
  bedroom: {sensor: sht3x}
  kitchen:
    sensor: bme280
    channels:
      temperature: {offset: -0.8}    # the board warms it
  bathroom:
    sensor: sht3x
    channels:
      humidity: {quantity: none}    # showers would swamp the average
  office: {sensor: bmp280}    # has no humidity, so it relays that channel
  attic: {topic: zigbee2mqtt/attic, expiry: 2h}    # each channel takes the JSON field of its own name
  thermostat:
    sensor: none
    outputs:
      heating: {pin: 26, channel: temperature, on_below: 19.5, off_above: 20.5, min_on: 5m, min_off: 5m}
