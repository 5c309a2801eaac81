overlay: 1.0.0
info: { title: Meeting rooms for a model, version: 1.0.0 }
extends: ./openapi.yaml
actions:
  - target: $
    description: Send the calls to the stand-in API.
    update:
      x-gptserve: { daemon: ./api.gpt, openWorld: false }
  - target: $.paths['/rooms'].get
    description: Give the list a clear name, and keep the door codes from the model.
    update:
      summary: List meeting rooms
      description: Gives the rooms that have enough seats and are free on a day, smallest first.
      x-gptserve:
        name: list_rooms
        fields: [id, name, seats]
  - target: $.paths.*.post
    description: Only the workflow may hold and confirm a room.
    update:
      x-gptserve: { expose: false, destructive: false }
