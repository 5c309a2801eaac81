import {
  type HostFile,
  useCallTool,
  useClose,
  useDisplayMode,
  useFiles,
  useFollowUp,
  useLocale,
  useMaxHeight,
  useModal,
  useModelContext,
  useOpenLink,
  useSupports,
  useTheme,
  useToolCaller,
  useWidgetOptions,
  useWidgetSession,
  useWidgetState,
} from "gptserve/widget";
import { type ComponentProps, type ReactNode, useState } from "react";

function Card({ title, note, children }: { title: string; note: string; children: ReactNode }): ReactNode {
  return (
    <section aria-label={title}>
      <h2>{title}</h2>
      <p aria-live="polite">{note}</p>
      <div className="row">{children}</div>
    </section>
  );
}

function Button(props: ComponentProps<"button">): ReactNode {
  return <button type="button" {...props} />;
}

export function StateCard(): ReactNode {
  const [count, setCount] = useWidgetState(0);
  const supports = useSupports();
  useModelContext({ counter: count });
  return (
    <Card
      title="State"
      note={supports("savedState") ? "The host saves this counter." : "This host does not save state."}
    >
      <Button aria-label="Subtract one" onClick={() => setCount((now) => now - 1)}>
        −
      </Button>
      <output>{count.toLocaleString(useLocale())}</output>
      <Button aria-label="Add one" onClick={() => setCount((now) => now + 1)}>
        +
      </Button>
    </Card>
  );
}

export function ToolsCard(): ReactNode {
  const { sides = 6 } = useWidgetOptions<{ sides: number }>();
  const die = useCallTool<{ roll: number }>("roll_die");
  const callTool = useToolCaller();
  const [time, setTime] = useState<string>();
  const roll = die.status === "pending" ? "Rolling…" : die.output && `You rolled ${die.output.roll}.`;
  function rollDie(): void {
    setTime(undefined);
    void die.call({ sides });
  }
  async function askTime(): Promise<void> {
    const { text, error } = await callTool("server_time");
    setTime(error ?? text);
  }
  return (
    <Card title="Tools" note={time ?? die.error ?? roll ?? "Call the server without the model."}>
      <Button onClick={rollDie}>Roll a d{sides}</Button>
      <Button onClick={askTime}>Server time</Button>
    </Card>
  );
}

export function ChatCard(): ReactNode {
  const supports = useSupports();
  const followUp = useFollowUp();
  const openLink = useOpenLink();
  return (
    <Card title="Chat" note="Send a message, or open a page.">
      <Button disabled={!supports("followUp")} onClick={() => followUp("What does the counter show?")}>
        Ask the model
      </Button>
      <Button disabled={!supports("links")} onClick={() => openLink("https://modelcontextprotocol.io/")}>
        About MCP
      </Button>
    </Card>
  );
}

export function LayoutCard(): ReactNode {
  const supports = useSupports();
  const [mode, requestMode] = useDisplayMode();
  const modal = useModal<{ note: string }>();
  const close = useClose();
  const isInline = mode === "inline";
  return (
    <Card title="Layout" note={`The display mode is ${mode}.`}>
      <Button disabled={!supports("displayMode")} onClick={() => requestMode(isInline ? "fullscreen" : "inline")}>
        {isInline ? "Expand" : "Shrink"}
      </Button>
      <Button onClick={() => modal.open({ note: "This note came as a parameter." })}>Modal</Button>
      <Button disabled={!supports("close")} onClick={close}>
        Close
      </Button>
    </Card>
  );
}

export function FilesCard(): ReactNode {
  const supports = useSupports();
  const files = useFiles();
  const openLink = useOpenLink();
  const [file, setFile] = useState<HostFile>();
  const upload = async (): Promise<void> =>
    setFile(await files.upload(new File(["Hello"], "hello.txt", { type: "text/plain" })));
  async function download(): Promise<void> {
    const url = file && (await files.downloadUrl(file.fileId));
    if (url) await openLink(url);
  }
  return (
    <Card title="Files" note={file?.fileName ?? (supports("upload") ? "No file yet." : "This host keeps no files.")}>
      <Button disabled={!supports("upload")} onClick={upload}>
        Upload
      </Button>
      <Button disabled={!supports("fileLibrary")} onClick={async () => setFile((await files.select())[0])}>
        Pick
      </Button>
      <Button disabled={!file} onClick={download}>
        Download
      </Button>
    </Card>
  );
}

export function HostCard(): ReactNode {
  const facts = { Theme: useTheme(), Locale: useLocale(), "Max height": useMaxHeight(), Session: useWidgetSession() };
  return (
    <section aria-label="Host">
      <h2>Host</h2>
      <dl>
        {Object.entries(facts).map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{value ?? "none"}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
}
