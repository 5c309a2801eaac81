/** Asks OpenAI's image API for one picture, and returns it as JPEG bytes. */
export async function paint(prompt) {
  const { OPENAI_API_KEY, OPENAI_BASE_URL, STORY_IMAGE_MODEL } = process.env;
  if (!OPENAI_API_KEY && !OPENAI_BASE_URL) throw new Error("The illustrator needs OPENAI_API_KEY.");
  const base = (OPENAI_BASE_URL || "https://api.openai.com/v1").replace(/\/+$/, "");
  const response = await fetch(`${base}/images/generations`, {
    method: "POST",
    headers: {
      "content-type": "application/json",
      ...(OPENAI_API_KEY && { authorization: `Bearer ${OPENAI_API_KEY}` }),
    },
    body: JSON.stringify({
      model: STORY_IMAGE_MODEL || "gpt-image-2",
      prompt,
      size: "1024x1024",
      quality: "medium",
      output_format: "jpeg",
    }),
  });
  const reply = await response.json().catch(() => ({}));
  const picture = reply.data?.[0]?.b64_json;
  if (!picture) throw new Error(`The image API answered ${response.status}: ${reply.error?.message ?? "no picture"}`);
  return Buffer.from(picture, "base64");
}
