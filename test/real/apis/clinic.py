"""A small FastAPI app, written as FastAPI's tutorial teaches. FastAPI writes its document and checks each request."""

import hashlib
import secrets
from datetime import date
from enum import Enum
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, FastAPI, Form, Header, HTTPException, Query, Request, Response, UploadFile
from fastapi.security import OAuth2PasswordBearer, OAuth2PasswordRequestForm
from pydantic import BaseModel, Field

app = FastAPI(title="Clinic")
tokens: set[str] = set()


@app.post("/token", include_in_schema=False)
def sign_in(form: Annotated[OAuth2PasswordRequestForm, Depends()]):
    if (form.username, form.password) != ("vet", "correct horse"):
        raise HTTPException(401, "Incorrect username or password")
    tokens.add(token := secrets.token_hex())
    return {"access_token": token, "token_type": "bearer"}


@app.delete("/token", include_in_schema=False)
def expire_tokens():
    tokens.clear()


def signed_in(token: Annotated[str, Depends(OAuth2PasswordBearer(tokenUrl="token"))]):
    if token not in tokens:
        raise HTTPException(401, "Invalid token", {"WWW-Authenticate": "Bearer"})


class Size(str, Enum):
    small = "small"
    medium = "medium"
    large = "large"


class Dog(BaseModel):
    species: Literal["dog"]
    size: Size


class Cat(BaseModel):
    species: Literal["cat"]
    indoor: bool


class Owner(BaseModel):
    id: int
    name: str


class NewPet(BaseModel):
    name: str = Field(min_length=1, examples=["Biscuit"])
    owner_id: int
    born: date | None = None
    notes: str = ""
    kind: Dog | Cat = Field(discriminator="species")


class Pet(NewPet):
    id: int


class PetChanges(BaseModel):
    name: str | None = None
    born: date | None = None
    notes: str | None = None


api = APIRouter(dependencies=[Depends(signed_in)])
owners = [Owner(id=number, name=f"Farm {number}") for number in range(1, 26)]
pets: dict[int, Pet] = {}
scans: dict[int, bytes] = {}


def find(pet_id: int) -> Pet:
    if pet_id not in pets:
        raise HTTPException(404, "No such pet")
    return pets[pet_id]


def version(pet: Pet) -> str:
    return f'"{hashlib.sha256(pet.model_dump_json().encode()).hexdigest()[:12]}"'


@api.get("/owners")
def list_owners(request: Request, response: Response, skip: int = 0, limit: Annotated[int, Query(le=10)] = 10) -> list[Owner]:
    response.headers["X-Total-Count"] = str(len(owners))
    if skip + limit < len(owners):
        response.headers["Link"] = f'<{request.url.include_query_params(skip=skip + limit)}>; rel="next"'
    return owners[skip : skip + limit]


@api.post("/pets", status_code=201, response_class=Response)
def create_pet(new: NewPet):
    pet = Pet(id=max(pets, default=0) + 1, **new.model_dump())
    pets[pet.id] = pet
    return Response(status_code=201, headers={"Location": f"/pets/{pet.id}"})


@api.get("/pets/{pet_id}")
def read_pet(pet: Annotated[Pet, Depends(find)], response: Response) -> Pet:
    response.headers["ETag"] = version(pet)
    return pet


@api.patch("/pets/{pet_id}")
def update_pet(pet: Annotated[Pet, Depends(find)], changes: PetChanges, if_match: Annotated[str, Header()]) -> Pet:
    if if_match != version(pet):
        raise HTTPException(412, "The pet has changed")
    pets[pet.id] = pet.model_copy(update=changes.model_dump(exclude_unset=True))
    return pets[pet.id]


@api.delete("/pets/{pet_id}", status_code=204)
def delete_pet(pet: Annotated[Pet, Depends(find)]):
    del pets[pet.id]


@api.put("/pets/{pet_id}/scan")
async def upload_scan(pet: Annotated[Pet, Depends(find)], file: UploadFile, label: Annotated[str, Form()]):
    scans[pet.id] = await file.read()
    return {"label": label, "name": file.filename, "sha256": hashlib.sha256(scans[pet.id]).hexdigest()}


@api.get("/pets/{pet_id}/scan", response_class=Response)
def read_scan(pet: Annotated[Pet, Depends(find)]):
    return Response(scans[pet.id], media_type="application/pdf")


app.include_router(api)
