using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Core.Tests.Sensors;

public class ChipTests
{
    // The runtime's builds, past and present, under the series that each one's own configuration names.
    [Theory]
    [InlineData(
        Chip.Esp32,
        "ESP32 ESP32_REV0 ESP32_REV3 ESP32_PSRAM_REV0 ESP32_PSRAM_REV3 ESP32_PSRAM_REV3_IPV6 ESP32_PSRAM_XTAL26_REV0 ESP32_PICO "
        + "ESP32_BLE_REV0 ESP32_BLE_REV3 ESP32_ETHERNET_KIT_1.2 ESP32_GenericDisplay_REV0 ESP32_LILYGO ESP32_OLIMEX "
        + "ESP32_OLIMEX_WROVER ESP32_PSRAM_BLE_GenericGraphic_REV3 ESP32_WESP32 ESP32_WT32_ETH01 ESP32_WROOM_32 ESP_WROVER_KIT "
        + "LilygoTWatch2020 LilygoTWatch2021 M5Core M5Core2 M5Stack M5StickC M5StickCPlus")]
    [InlineData(Chip.Esp32S2, "ESP32_S2 ESP32_S2_UART ESP32_S2_USB FEATHER_S2 KALUGA_1")]
    [InlineData(Chip.Esp32S3, "ESP32_S3 ESP32_S3_QUAD ESP32_S3_OCTAL ESP32_S3_ALL_UART ESP32_S3_BLE ESP32_S3_PICO AtomS3")]
    [InlineData(Chip.Esp32C3, "ESP32_C3 ESP32_C3_BETA ESP32_C3_REV3 XIAO_ESP32C3")]
    [InlineData(Chip.Esp32C6, "ESP32_C6_THREAD")]
    [InlineData(Chip.Other, "ESP32_C61 ESP32_C61_USB ESP32_C5_THREAD ESP32_H2_THREAD ESP32_P4 ESP32_P4_REV_LESS3 MyBoard")]
    public void A_board_that_was_flashed_without_its_chip_is_known_by_its_runtime(Chip chip, string targets) =>
        Assert.All(targets.Split(' '), target =>
        {
            var board = new FakeBoard { Chip = Chip.Host, TargetName = target };
            Assert.Equal(Chips.Name(chip) ?? target, Chips.Identify(board, null));
            Assert.Equal(chip, board.Chip);
        });

    [Theory]
    [InlineData("ESP32", Chip.Esp32)]
    [InlineData("ESP32-S2", Chip.Esp32S2)]
    [InlineData("ESP32-S3", Chip.Esp32S3)]
    [InlineData("ESP32-C3", Chip.Esp32C3)]
    [InlineData("ESP32-C6", Chip.Esp32C6)]
    [InlineData("ESP32-C61", Chip.Other)]
    [InlineData("ESP32-S31", Chip.Other)]
    public void The_recorded_chip_comes_before_the_runtimes_name(string recorded, Chip chip)
    {
        var board = new FakeBoard { Chip = Chip.Host, TargetName = "ESP32_CUSTOM" };
        Assert.Equal((recorded, chip), (Chips.Identify(board, recorded), board.Chip));
    }

    [Theory]
    [InlineData(Chip.Esp32, false, SensorKind.Sht3x, "0 2 4 5 12 13 14 15 16 17 18 19 23 25 26 27 32 33")]
    [InlineData(Chip.Esp32, true, SensorKind.Ds18b20, "0 2 5 12 13 14 15 18 19 21 22 23 25 26 27 32 33")]
    [InlineData(Chip.Esp32C3, false, SensorKind.Adc, "0 1 2 3 5 6 7 8 9 10")]
    [InlineData(Chip.Esp32S3, true, SensorKind.Scd4x, "0 1 2 3 4 5 6 7 10 11 12 13 14 15 16 17 18 21 38 39 40 41 42 45 46 47 48")]
    public void An_output_gets_no_pin_of_the_chip_its_psram_or_the_sensor(Chip chip, bool psram, SensorKind kind, string free)
    {
        var board = new FakeBoard { Chip = chip, HasPsram = psram };
        var sensor = new SensorConfig { Kind = kind };
        Assert.Equal(free, string.Join(' ', Enumerable.Range(-2, 200).Where(pin => Pins.IsFree(board, sensor, pin))));
    }
}
