arazzo: 1.0.1
info: { title: Meeting rooms, version: 1.0.0 }
sourceDescriptions:
  - { name: rooms, url: ./openapi.yaml, type: openapi }
workflows:
  - workflowId: book_room
    summary: Books the smallest free meeting room that seats everyone, for a whole day.
    inputs:
      type: object
      required: [date, people]
      properties:
        date: { type: string, format: date, description: The day of the meeting. }
        people: { type: integer, minimum: 1, description: How many will come. }
    steps:
      - stepId: find
        operationId: RoomsController_index
        parameters:
          - { name: min_seats, in: query, value: $inputs.people }
          - { name: free_on, in: query, value: $inputs.date }
        successCriteria:
          - { context: $response.body, type: jsonpath, condition: "$.rooms[0]" }
        outputs:
          id: $response.body#/rooms/0/id
          name: $response.body#/rooms/0/name
      - stepId: hold
        operationId: HoldsController_create
        requestBody:
          payload: { roomId: $steps.find.outputs.id, date: $inputs.date }
        onFailure:
          - name: someoneWasQuicker
            type: goto
            stepId: find
            criteria: [condition: $statusCode == 409]
        outputs:
          id: $response.body#/id
      - stepId: confirm
        operationId: HoldsController_confirm
        parameters:
          - { name: id, in: path, value: $steps.hold.outputs.id }
        successCriteria:
          - condition: $statusCode == 200 && $response.body#/state == 'confirmed'
    outputs:
      booking: $steps.hold.outputs.id
      room: $steps.find.outputs.name
      date: $inputs.date
