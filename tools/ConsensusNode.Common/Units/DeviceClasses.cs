namespace ConsensusNode.Common.Units;

/// <summary>Home Assistant's classes of measurement, and the units that it allows with each.</summary>
internal static class DeviceClasses
{
    private const string Particles = "μg/m³";
    private const string Pressures = "Pa hPa kPa mPa mbar cbar bar mmHg inHg inH₂O psi";
    private const string Energies = "Wh kWh mWh MWh GWh TWh J kJ MJ GJ cal kcal Mcal Gcal";
    private const string Speeds = "m/s km/h mph kn ft/s in/s mm/s m/min Beaufort";
    private const string Rainfall = "mm/h mm/d in/h in/d";
    private const string Volumes = "L mL gal m³ ft³ CCF MCF";

    // An empty list allows no unit at all. Null leaves the unit unchecked.
    private static readonly Dictionary<string, string?> Units = new()
    {
        ["absolute_humidity"] = "g/m³ mg/m³",
        ["apparent_power"] = "VA mVA kVA",
        ["aqi"] = "",
        ["area"] = null,
        ["atmospheric_pressure"] = Pressures,
        ["battery"] = "%",
        ["blood_glucose_concentration"] = "mg/dL mmol/L",
        ["carbon_dioxide"] = "ppm",
        ["carbon_monoxide"] = "ppm ppb mg/m³ μg/m³",
        ["conductivity"] = "S/cm mS/cm μS/cm",
        ["current"] = "A mA",
        ["data_rate"] = null,
        ["data_size"] = null,
        ["distance"] = "m km cm mm mi nmi yd ft in",
        ["duration"] = "d h min s ms μs",
        ["energy"] = Energies,
        ["energy_distance"] = null,
        ["energy_storage"] = Energies,
        ["frequency"] = "Hz kHz MHz GHz",
        ["gas"] = "L m³ ft³ CCF MCF",
        ["humidity"] = "%",
        ["illuminance"] = "lx",
        ["irradiance"] = "W/m² BTU/(h⋅ft²)",
        ["moisture"] = "%",
        ["monetary"] = null,
        ["nitrogen_dioxide"] = Particles,
        ["nitrogen_monoxide"] = Particles,
        ["nitrous_oxide"] = Particles,
        ["ozone"] = Particles,
        ["ph"] = "",
        ["pm1"] = Particles,
        ["pm10"] = Particles,
        ["pm25"] = Particles,
        ["pm4"] = Particles,
        ["power"] = "W kW mW MW GW TW",
        ["power_factor"] = null,
        ["precipitation"] = "mm cm in",
        ["precipitation_intensity"] = Rainfall,
        ["pressure"] = Pressures,
        ["reactive_energy"] = "varh kvarh",
        ["reactive_power"] = "var mvar kvar",
        ["signal_strength"] = "dB dBm",
        ["sound_pressure"] = "dB dBA",
        ["speed"] = $"{Speeds} {Rainfall}",
        ["sulphur_dioxide"] = Particles,
        ["temperature"] = "°C °F K",
        ["volatile_organic_compounds"] = "μg/m³ mg/m³",
        ["volatile_organic_compounds_parts"] = "ppm ppb",
        ["voltage"] = "V mV μV kV MV",
        ["volume"] = null,
        ["volume_flow_rate"] = null,
        ["volume_storage"] = null,
        ["water"] = Volumes,
        ["weight"] = "kg g mg μg oz lb st",
        ["wind_direction"] = "°",
        ["wind_speed"] = Speeds,
    };

    public static IEnumerable<string> Names => Units.Keys;

    /// <summary>Why Home Assistant would not take this class with this unit; null if it would.</summary>
    public static string? Problem(string deviceClass, string? unit)
    {
        if (!Units.TryGetValue(deviceClass, out string? listed))
        {
            return $"Home Assistant has no device class '{deviceClass}' for a measurement";
        }

        string[]? allowed = listed?.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return allowed switch
        {
            null => null,
            [] => unit is null ? null : $"device class {deviceClass} takes no unit",
            _ when allowed.Contains(UnitTable.Find(unit)?.Symbol) || allowed.Contains(unit?.Replace('\u00B5', '\u03BC')) => null,
            _ => $"device class {deviceClass} needs a unit of {string.Join(" or ", allowed)}"
                + (unit is null ? "" : $", not {unit}"),
        };
    }
}
