// Numbers, durations and times as people read them.

const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const ROUGH = new Intl.NumberFormat("en", { maximumSignificantDigits: 2 });

export function number(value) {
  return value == null ? "–" : (value < 10 ? ROUGH : WHOLE).format(value);
}

export const count = (value, one, many = `${one}s`) => `${number(value)} ${value === 1 ? one : many}`;

export function duration(millis) {
  if (millis == null) {
    return "–";
  }
  if (millis < 1000) {
    return `${number(millis)} ms`;
  }
  const seconds = millis / 1000;
  if (seconds < 120) {
    return `${number(seconds)} s`;
  }
  if (seconds < 2 * 3600) {
    return `${Math.floor(seconds / 60)} min`;
  }
  return seconds < 2 * 86400 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86400)} days`;
}

export function clock(time, fractionalSecondDigits) {
  const parts = { hour: "2-digit", minute: "2-digit", second: "2-digit", fractionalSecondDigits };
  return new Date(time).toLocaleTimeString("en-GB", parts);
}
