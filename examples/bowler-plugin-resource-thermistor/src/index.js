// A plugin as a stranger would write it: plain JavaScript, with no build and no copy of the SDK.
// Wire the thermistor from the pin to ground, and a fixed resistor from the pin to the supply.
const KELVIN = 273.15;
const NOMINAL_CELSIUS = 25;

/** @type {import("bowler-sdk/plugins").ResourceType} */
const thermistor = {
  id: 120,
  sendLength: 0,
  receiveLength: 2,
  pinCounts: [1],
  pinNeeds: () => [["analogIn"]],
  settings: {
    beta: { default: 3950, min: 1000, max: 10_000, description: "From the data sheet, in kelvin" },
    nominal_ohms: { default: 10_000, min: 1, description: "Its resistance at 25 °C" },
    series_ohms: { default: 10_000, min: 1, description: "The fixed resistor" },
  },
  firmware: { portable: new URL("thermistor.c", import.meta.url) },
  configure: ({ settings, adc }) => ({
    readings: { value: { type: "number", unit: "°C" } },
    codec: () => ({
      decode([high = 0, low = 0]) {
        const [counts, fullScale] = [high * 256 + low, 2 ** (adc?.bits ?? 10)];
        // A short or an open circuit. No value is safer than an extreme one.
        if (counts === 0 || counts >= fullScale - 1) return {};
        const ohms = (Number(settings.series_ohms) * counts) / (fullScale - counts);
        const shift = Math.log(ohms / Number(settings.nominal_ohms)) / Number(settings.beta);
        return { value: 1 / (1 / (NOMINAL_CELSIUS + KELVIN) + shift) - KELVIN };
      },
    }),
  }),
};

export default { types: { thermistor } };
