/** A file as the server takes one inside a request's body. */
export function dataUrlOf(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onerror = () => reject(reader.error);
    reader.onload = () => {
      const content = String(reader.result).split(";base64,").at(-1);
      resolve(
        `data:${file.type || "application/octet-stream"};name=${encodeURIComponent(file.name)};base64,${content}`,
      );
    };
    reader.readAsDataURL(file);
  });
}

/** The file that `dataUrlOf` wrote. */
export function fileOf(value: unknown): File | undefined {
  const [head, type, name] = /^data:([^;,]*);name=([^;,]*);base64,/.exec(typeof value === "string" ? value : "") ?? [];
  if (head === undefined || name === undefined) return undefined;
  const bytes = Uint8Array.from(atob(String(value).slice(head.length)), (char) => char.charCodeAt(0));
  return new File([bytes], decodeURIComponent(name), { type });
}
