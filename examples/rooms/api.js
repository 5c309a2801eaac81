// Meeting rooms, kept in memory. It stands in for a vendor's API, where one booking takes three requests.
import { createServer } from "node:http";
import { json } from "node:stream/consumers";

const rooms = [
  { id: 1, name: "Nook", seats: 2, doorCode: "4417" },
  { id: 2, name: "Studio", seats: 6, doorCode: "9021" },
  { id: 3, name: "Hall", seats: 20, doorCode: "5530" },
];
const holds = [];

const isFree = (room, date) => !holds.some((hold) => hold.roomId === room.id && hold.date === date);

function listRooms(query) {
  const fits = (room) => room.seats >= Number(query.get("min_seats")) && isFree(room, query.get("free_on"));
  return [200, { rooms: rooms.filter(fits) }];
}

function holdRoom({ roomId, date }) {
  const room = rooms.find(({ id }) => id === roomId);
  if (!room || !date) return [400, { error: "A hold needs a room and a date." }];
  if (!isFree(room, date)) return [409, { error: `${room.name} is taken on ${date}.` }];
  holds.push({ id: holds.length + 1, roomId, date, state: "held" });
  return [201, holds.at(-1)];
}

async function answer(request) {
  const { pathname, searchParams } = new URL(request.url, "http://localhost");
  const route = `${request.method} ${pathname}`;
  if (route === "GET /") return [200, { status: "ok" }];
  if (route === "GET /rooms") return listRooms(searchParams);
  if (route === "POST /holds") return holdRoom(await json(request));
  const hold = holds.find(({ id }) => route === `POST /holds/${id}/confirm`);
  return hold ? [200, Object.assign(hold, { state: "confirmed" })] : [404, { error: "There is no such thing." }];
}

createServer(async (request, response) => {
  const [status, body] = await answer(request).catch(() => [400, { error: "The body must be a JSON object." }]);
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}).listen(Number(process.env.PORT), "127.0.0.1");
