/** The milliseconds that a reply's headers ask a client to wait, if they say. */
export function requestedWait(header: (name: string) => unknown): number | undefined {
  const after = String(header("retry-after") ?? "");
  const readings = [
    Number.parseFloat(String(header("retry-after-ms"))),
    /^[\d.]+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now(),
  ];
  return readings.find((milliseconds) => milliseconds >= 0);
}
