// Converts a Llama model in safetensors with SmolLM's tokeniser to GGUF. llama.cpp's own converter needs PyTorch.
import { appendFileSync, closeSync, openSync, readFileSync, readSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const ALIGNMENT = 32;
const TENSOR_TYPE = { f32: 0, bf16: 30 };
const NAMES = {
  embed_tokens: "token_embd",
  norm: "output_norm",
  input_layernorm: "attn_norm",
  post_attention_layernorm: "ffn_norm",
  q_proj: "attn_q",
  k_proj: "attn_k",
  v_proj: "attn_v",
  o_proj: "attn_output",
  gate_proj: "ffn_gate",
  up_proj: "ffn_up",
  down_proj: "ffn_down",
};

const u32 = (value: number) => Buffer.from(Uint32Array.of(value).buffer);
const u64 = (value: number) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
const string = (text: string) => Buffer.concat([u64(Buffer.byteLength(text)), Buffer.from(text)]);
const padding = (size: number) => (ALIGNMENT - (size % ALIGNMENT)) % ALIGNMENT;

/** A metadata value after the number of its type. */
function typed(value): Buffer[] {
  if (typeof value === "string") return [u32(8), string(value)];
  if (typeof value === "number") return [u32(4), u32(value)];
  if (value instanceof Float32Array) return [u32(6), Buffer.from(value.buffer)];
  const [type, write] = typeof value[0] === "string" ? [8, string] : [5, u32];
  return [u32(9), u32(type), u64(value.length), Buffer.concat(value.map(write))];
}

function metadataOf(config, { model, added_tokens }) {
  const tokens = Object.keys(model.vocab).sort((a, b) => model.vocab[a] - model.vocab[b]);
  const special = new Set(added_tokens.map(({ id }) => id));
  return {
    "general.architecture": "llama",
    "llama.context_length": config.max_position_embeddings,
    "llama.embedding_length": config.hidden_size,
    "llama.feed_forward_length": config.intermediate_size,
    "llama.block_count": config.num_hidden_layers,
    "llama.attention.head_count": config.num_attention_heads,
    "llama.attention.head_count_kv": config.num_key_value_heads,
    "llama.attention.layer_norm_rms_epsilon": Float32Array.of(config.rms_norm_eps),
    "llama.rope.freq_base": Float32Array.of(config.rope_theta),
    "tokenizer.ggml.model": "gpt2",
    "tokenizer.ggml.pre": "smollm",
    "tokenizer.ggml.tokens": tokens,
    "tokenizer.ggml.token_type": tokens.map((_, id) => (special.has(id) ? 3 : 1)),
    "tokenizer.ggml.merges": model.merges,
    "tokenizer.ggml.bos_token_id": config.bos_token_id,
    "tokenizer.ggml.eos_token_id": config.eos_token_id,
  };
}

/** Transformers rotates the two halves of a head against each other, and llama.cpp neighbouring rows. */
function interleave(data: Buffer, rows: number, headSize: number): Buffer {
  const width = data.length / rows;
  const order = Array.from({ length: rows }, (_, row) => {
    const inHead = row % headSize;
    return row - inHead + (inHead >> 1) + (inHead % 2) * (headSize / 2);
  });
  return Buffer.concat(order.map((row) => data.subarray(row * width, (row + 1) * width)));
}

function widen(bf16: Buffer): Buffer {
  return Buffer.from(Uint32Array.from({ length: bf16.length / 2 }, (_, at) => bf16.readUInt16LE(at * 2) << 16).buffer);
}

/** `dir` holds config.json, tokenizer.json and model.safetensors in bfloat16. */
export function writeGguf(dir: string, file: string) {
  const json = (name: string) => JSON.parse(readFileSync(join(dir, name), "utf8"));
  const config = json("config.json");
  const source = openSync(join(dir, "model.safetensors"), "r");
  const read = (from: number, length: number) => {
    const bytes = Buffer.allocUnsafe(length);
    readSync(source, bytes, 0, length, from);
    return bytes;
  };
  const headerSize = Number(read(0, 8).readBigUInt64LE());
  const { __metadata__, ...header } = JSON.parse(String(read(8, headerSize)));
  let end = 0;
  const tensors = Object.keys(header).map((key) => {
    const { shape, data_offsets: range } = header[key];
    const layer = /layers\.(\d+)/.exec(key);
    const name = `${layer ? `blk.${layer[1]}.` : ""}${NAMES[key.split(".").at(-2) as string]}.weight`;
    const type = shape.length === 1 ? TENSOR_TYPE.f32 : TENSOR_TYPE.bf16;
    const entry = [string(name), u32(shape.length), ...shape.toReversed().map(u64), u32(type), u64(end)];
    const size = (range[1] - range[0]) * (type === TENSOR_TYPE.f32 ? 2 : 1);
    end += size + padding(size);
    return { name, shape, range, type, entry };
  });
  const metadata = Object.entries(metadataOf(config, json("tokenizer.json")));
  const append = (bytes: Buffer) => appendFileSync(file, Buffer.concat([bytes, Buffer.alloc(padding(bytes.length))]));
  writeFileSync(file, "");
  append(
    Buffer.concat([
      ...[Buffer.from("GGUF"), u32(3), u64(tensors.length), u64(metadata.length)],
      ...metadata.flatMap(([key, value]) => [string(key), ...typed(value)]),
      ...tensors.flatMap(({ entry }) => entry),
    ]),
  );
  const headSize = config.hidden_size / config.num_attention_heads;
  for (const { name, shape, range, type } of tensors) {
    const data = read(8 + headerSize + range[0], range[1] - range[0]);
    if (type === TENSOR_TYPE.f32) append(widen(data));
    else append(/attn_[qk]\./.test(name) ? interleave(data, shape[0], headSize) : data);
  }
  closeSync(source);
}
