"""A FastAPI app for the `app` widget. It pages with skip and limit, and FastAPI writes its document and its errors."""

from datetime import date
from enum import Enum

from fastapi import FastAPI, HTTPException, Request
from pydantic import BaseModel, field_validator

app = FastAPI(title="Stockroom")
writes: list[dict] = []


class Condition(str, Enum):
    new = "new"
    used = "used"


class PartChanges(BaseModel):
    name: str | None = None
    quantity: int | None = None
    condition: Condition | None = None
    checked_on: date | None = None

    @field_validator("quantity")
    @classmethod
    def in_pairs(cls, quantity: int | None) -> int | None:
        if quantity and quantity % 2:
            raise ValueError("parts come in pairs")
        return quantity


class NewPart(PartChanges):
    name: str
    quantity: int


class Part(NewPart):
    id: int


class Parts(BaseModel):
    data: list[Part]
    count: int


parts: dict[int, Part] = {}


def find(part_id: int) -> Part:
    if part_id not in parts:
        raise HTTPException(404, "No such part")
    return parts[part_id]


@app.middleware("http")
async def record_writes(request: Request, call_next):
    if request.method != "GET":
        writes.append({"method": request.method, "path": request.url.path, "body": (await request.body()).decode()})
    return await call_next(request)


@app.post("/reset", include_in_schema=False)
def reset():
    writes.clear()
    parts.clear()
    parts.update({n: Part(id=n, name=f"Part {n}", quantity=2 * n, condition=Condition.new) for n in range(1, 24)})


@app.get("/writes", include_in_schema=False)
def read_writes():
    return writes


@app.get("/parts/")
def list_parts(skip: int = 0, limit: int = 10, search: str | None = None) -> Parts:
    found = [part for part in parts.values() if (search or "") in part.name]
    return Parts(data=found[skip : skip + limit], count=len(found))


@app.post("/parts/", status_code=201)
def create_part(new: NewPart) -> Part:
    part = Part(id=max(parts, default=0) + 1, **new.model_dump())
    parts[part.id] = part
    return part


@app.get("/parts/{part_id}")
def read_part(part_id: int) -> Part:
    return find(part_id)


@app.patch("/parts/{part_id}")
def update_part(part_id: int, changes: PartChanges) -> Part:
    parts[part_id] = find(part_id).model_copy(update=changes.model_dump(exclude_unset=True))
    return parts[part_id]


@app.delete("/parts/{part_id}", status_code=204)
def delete_part(part_id: int):
    del parts[find(part_id).id]
