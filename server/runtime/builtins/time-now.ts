/** The local date, time of day and offset from UTC, such as "2026-01-31", "09:05:00" and "+01:00". */
export function localTime(moment: Date): [date: string, time: string, offset: string] {
  const minutes = -moment.getTimezoneOffset();
  const local = new Date(moment.getTime() + minutes * 60_000).toISOString();
  const distance = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
  return [local.slice(0, 10), local.slice(11, 19), (minutes < 0 ? "-" : "+") + distance];
}

export function timeNow(): string {
  const [date, time, offset] = localTime(new Date());
  return `${date}T${time}${offset === "+00:00" ? "Z" : offset}`;
}
