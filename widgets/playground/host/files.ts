interface Upload {
  readonly fileId: string;
  readonly fileName: string;
  readonly mimeType: string;
}

// Uploads stay in the page. Their URL is a data URL, which is the one kind that every widget may show.
const uploads = new Map<unknown, { about: Upload; url: string }>();

export async function uploadFile(file: unknown): Promise<{ fileId: string }> {
  if (!(file instanceof File)) throw new Error("uploadFile takes a File.");
  const url = await new Promise<string>((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
  const fileId = `file_${uploads.size + 1}`;
  uploads.set(fileId, { about: { fileId, fileName: file.name, mimeType: file.type }, url });
  return { fileId };
}

export function uploadedFiles(): Upload[] {
  return [...uploads.values()].map(({ about }) => about);
}

export function downloadUrlOf(fileId: unknown): string {
  const upload = uploads.get(fileId);
  if (!upload) throw new Error(`No file has the id ${fileId}.`);
  return upload.url;
}
