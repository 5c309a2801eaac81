# The vendor's document. It knows nothing of gptserve, and is never edited.
openapi: 3.1.0
info: { title: Meeting rooms, version: 1.0.0 }
paths:
  /rooms:
    get:
      operationId: RoomsController_index
      parameters:
        - { name: min_seats, in: query, description: The fewest seats., schema: { type: integer } }
        - {
            name: free_on,
            in: query,
            description: The day on which it is free.,
            schema: { type: string, format: date },
          }
      responses:
        "200": { description: "The rooms, smallest first." }
  /holds:
    post:
      operationId: HoldsController_create
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [roomId, date]
              properties:
                roomId: { type: integer }
                date: { type: string, format: date }
      responses:
        "201": { description: The hold. }
        "409": { description: The room is taken. }
  /holds/{id}/confirm:
    post:
      operationId: HoldsController_confirm
      parameters:
        - { name: id, in: path, required: true, schema: { type: integer } }
      responses:
        "200": { description: The confirmed hold. }
