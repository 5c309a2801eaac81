import { type ClientRequest, get } from "node:http";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

/** A server need not send the stream's headers before its first event. */
const OPEN_MS = 100;
const ANSWER_TIMEOUT_MS = 60_000;

/** A session's GET stream, for a server that answers a call with 202 and sends the result there. */
export class AnswerStream {
  private request?: ClientRequest;
  private waiting?: { resolve: (json: string) => void; reject: (error: Error) => void };

  async open(url: string, headers: Record<string, string>): Promise<void> {
    const fail = (error: Error): void => this.waiting?.reject(error);
    this.request = get(url, { headers, agent: false, timeout: ANSWER_TIMEOUT_MS }, (response) => {
      createInterface(response)
        .on("error", fail)
        .on("line", (line) => line.startsWith("data: {") && this.waiting?.resolve(line.slice(6)));
    });
    this.request.on("error", fail).on("timeout", () => fail(new Error(`${url} sent no answer`)));
    await sleep(OPEN_MS);
  }

  /** The answer to the request that `sent` stands for. */
  answerTo(sent: Promise<string>): Promise<string> {
    const answer = new Promise<string>((resolve, reject) => {
      this.waiting = { resolve, reject };
    });
    return Promise.all([answer, sent]).then(([json]) => json);
  }

  close(): void {
    this.request?.destroy();
  }
}
