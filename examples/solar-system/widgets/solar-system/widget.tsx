import { useLocale, useModelContext, useToolResult, type WidgetMetadata } from "gptserve/widget";
import { type ReactNode, useState } from "react";
import planets from "../../planets.json" with { type: "json" };
import { Sky } from "./sky.js";
import "./solar-system.css";

type Planet = (typeof planets)[number];

export const widgetMetadata: WidgetMetadata = {
  description: "A picture of the solar system. The user can zoom to any planet and read facts about it.",
  invoking: "Charting a course",
  invoked: "Arrived",
};

function Facts({ planet }: { planet: Planet }): ReactNode {
  const { format } = new Intl.NumberFormat(useLocale(), { maximumFractionDigits: 1 });
  const days = planet.yearInEarthDays;
  const facts = {
    Diameter: `${format(planet.diameterKm)} km`,
    "From the Sun": `${format(planet.millionKmFromSun)} million km`,
    Year: days < 1000 ? `${format(days)} Earth days` : `${format(days / 365.25)} Earth years`,
    "Mean temperature": `${format(planet.meanCelsius)} °C`,
  };
  return (
    <dl>
      {Object.entries(facts).map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export default function SolarSystem(): ReactNode {
  const { output, error } = useToolResult<{ planet?: Planet }>();
  const asked = output?.planet?.name ?? "All";
  // A choice holds until a call names another planet.
  const [choice, setChoice] = useState<{ name: string; after: string }>();
  const chosen = choice?.after === asked ? choice.name : asked;
  const choose = (name: string): void => setChoice({ name, after: asked });
  const planet = planets.find(({ name }) => name === chosen);
  useModelContext({ lookingAt: planet ?? "the whole solar system" });

  return (
    <main>
      <Sky chosen={chosen} choose={choose} />
      <fieldset aria-label="Zoom to">
        {["All", ...planets.map(({ name }) => name)].map((name) => (
          <label key={name}>
            <input type="radio" name="planet" checked={name === chosen} onChange={() => choose(name)} />
            {name}
          </label>
        ))}
      </fieldset>
      <section aria-live="polite">
        {error && <p role="alert">{error}</p>}
        <h1>{planet?.name ?? "The solar system"}</h1>
        <p>{planet?.about ?? "Choose a planet to fly to it. Sizes and distances are not to scale."}</p>
        {planet && <Facts planet={planet} />}
      </section>
    </main>
  );
}
