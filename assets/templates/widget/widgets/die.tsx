import { useCallTool, useToolResult, type WidgetMetadata } from "gptserve/widget";

export const widgetMetadata: WidgetMetadata = { description: "Shows a roll, and can roll again", prefersBorder: true };

interface Roll {
  sides: number;
  roll: number;
}

export default function Die() {
  const first = useToolResult<Roll>();
  const again = useCallTool<Roll, { sides: number }>("roll");
  const shown = again.output ?? first.output;
  if (first.status === "error") return <p role="alert">{first.error}</p>;
  if (!shown) return <p>Rolling…</p>;
  return (
    <main style={{ padding: 16, fontFamily: "system-ui", textAlign: "center" }}>
      <h1>{shown.roll}</h1>
      <button type="button" onClick={() => again.call({ sides: shown.sides })}>
        Roll again
      </button>
      {again.error && <p role="alert">{again.error}</p>}
    </main>
  );
}
