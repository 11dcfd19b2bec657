# yaml-language-server: $schema=../docs/mesh.schema.json
#
# Two greenhouses, each with its own broker. The brokers are bridged (see docs/brokers.md), and a fan follows the average
# temperature. Positions are in metres, for the dashboard's map.
version: 1
name: greenhouse

# For TLS with your own CA: {name: north, url: mqtts://north.local:8883, ca: ca.crt}
brokers:
  - {name: north, url: mqtt://192.168.4.2:1883}
  - {name: south, url: mqtt://192.168.4.3:1883}

heartbeat: 2m

# If a broker stops, the boards go on averaging from one to another, and the fan goes on working.
direct: true

channels:
  temperature: {unit: °C, tolerance: 0.2, range: [5, 45], valid: [-20, 70], spike: 5, outlier: 15}
  humidity: {unit: "%", tolerance: 1, range: [30, 100]}
  soil: {unit: "%", device_class: moisture, tolerance: 1, range: [0, 100], valid: [-5, 105], smoothing: 30s}

nodes:
  north-door: {sensor: sht3x, position: [0, 10], brokers: [north]}
  north-middle: {sensor: sht3x, position: [10, 12], brokers: [north], address: 0x45}
  north-end: {sensor: bme280, position: [20, 10], brokers: [north], sda: 25, scl: 26}
  north-bed: &probe
    sensor: adc
    pin: 34
    interval: 5s
    channels:
      soil: {scale: -62.5, offset: 175}    # 2.8 V when dry, 1.2 V in water
    position: [10, 8]
    brokers: [north]

  south-door: {sensor: sht3x, position: [0, 0], brokers: [south]}
  south-middle: {sensor: sht3x, position: [10, 2], brokers: [south]}
  south-end: {sensor: sht3x, position: [20, 0], brokers: [south]}
  south-bed: {<<: *probe, position: [10, -2], brokers: [south]}    # the same probe, in another place
  vents:
    sensor: none
    position: [22, 5]
    brokers: [south]
    outputs:
      fan: {pin: 26, channel: temperature, on_above: 28, off_below: 27, min_on: 1m, min_off: 1m}
