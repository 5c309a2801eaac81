import { expect, test } from "vitest";
import { cli } from "../support/cli.js";
import { appTools, call, connect, serve } from "../support/serve.js";

test("the rooms example serves the overlay's list and the workflow, and books each room once", async () => {
  const client = await connect((await serve(["examples/rooms", "--strict"])).url);
  const tools = await appTools(client);
  expect(tools.map(({ name }) => name).sort()).toEqual(["book_room", "list_rooms"]);
  expect(tools.find(({ name }) => name === "book_room").annotations).toMatchObject({
    readOnlyHint: false,
    destructiveHint: false,
    openWorldHint: false,
  });
  const meeting = { date: "2027-03-01", people: 5 };
  const both = await Promise.all([call(client, "book_room", meeting), call(client, "book_room", meeting)]);
  expect(both.map(({ structuredContent }) => structuredContent.room).sort()).toEqual(["Hall", "Studio"]);
  expect((await call(client, "book_room", meeting)).text).toContain('failed at the step "find"');
  expect((await call(client, "list_rooms", { free_on: meeting.date })).structuredContent).toEqual({
    rooms: [{ id: 1, name: "Nook", seats: 2 }],
  });
});

test("gptserve check has nothing to say of it", async () => {
  const { code, stdout, stderr } = await cli(["check", "examples/rooms"]);
  expect(code).toBe(0);
  expect(stdout + stderr).not.toMatch(/rooms\/.*(?:warning|error)/);
});
