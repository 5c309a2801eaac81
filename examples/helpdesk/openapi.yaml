openapi: 3.1.0
info:
  title: Helpdesk
  version: 1.0.0
  description: Support tickets, and the customers who sent them.

# In place of `servers`: gptserve starts this daemon and sends the calls to it.
x-gptserve:
  daemon: ./api.gpt
  openWorld: false

paths:
  /tickets:
    get:
      operationId: list_tickets
      summary: List tickets
      description: Gives a page of the tickets that match all the filters, newest first unless sorted.
      parameters:
        - { name: q, in: query, description: Words in the subject., schema: { type: string } }
        - { name: status, in: query, description: Only this status., schema: { $ref: "#/components/schemas/Status" } }
        - name: priority
          in: query
          description: Only this priority.
          schema: { $ref: "#/components/schemas/Priority" }
        - { name: sort, in: query, description: The field to sort by., schema: { enum: [subject, due_on] } }
        - { name: order, in: query, description: The direction of the sort., schema: { enum: [asc, desc] } }
        - $ref: "#/components/parameters/Page"
      responses: { "200": { $ref: "#/components/responses/Tickets" } }
    post:
      operationId: create_ticket
      summary: Create a ticket
      description: Opens a ticket for a customer.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/Ticket" } } }
      responses: { "201": { $ref: "#/components/responses/Ticket" } }
  /tickets/{ticket_id}:
    parameters: [$ref: "#/components/parameters/TicketId"]
    get:
      operationId: get_ticket
      summary: Show a ticket
      description: Gives one ticket, with its description.
      responses: { "200": { $ref: "#/components/responses/Ticket" } }
    patch:
      operationId: update_ticket
      summary: Change a ticket
      description: Changes the given fields of a ticket, and keeps the others.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/TicketFields" } } }
      responses: { "200": { $ref: "#/components/responses/Ticket" } }
    delete:
      operationId: delete_ticket
      summary: Delete a ticket
      description: Deletes a ticket and its replies for good.
      responses: { "204": { description: It is gone. } }
  /tickets/{ticket_id}/solve:
    parameters: [$ref: "#/components/parameters/TicketId"]
    post:
      operationId: solve_ticket
      summary: Mark as solved
      description: Sets a ticket's status to solved.
      x-gptserve: { destructive: false }
      responses: { "200": { $ref: "#/components/responses/Ticket" } }
  /tickets/{ticket_id}/replies:
    parameters: [$ref: "#/components/parameters/TicketId"]
    get:
      operationId: list_replies
      summary: List replies
      description: Gives the replies to a ticket, oldest first.
      responses:
        "200":
          description: The replies.
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Reply" } } } }
    post:
      operationId: create_reply
      summary: Reply to a ticket
      description: Adds a reply to a ticket.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/Reply" } } }
      responses:
        "201":
          description: The reply.
          content: { application/json: { schema: { $ref: "#/components/schemas/Reply" } } }
  /customers:
    get:
      operationId: list_customers
      summary: List customers
      description: Gives the customers whose name matches.
      parameters: [{ name: q, in: query, description: Words in the name., schema: { type: string } }]
      responses:
        "200":
          description: The customers.
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Customer" } } } }
  /customers/{customer_id}:
    parameters: [$ref: "#/components/parameters/CustomerId"]
    get:
      operationId: get_customer
      summary: Show a customer
      description: Gives one customer.
      responses:
        "200":
          description: The customer.
          content: { application/json: { schema: { $ref: "#/components/schemas/Customer" } } }
  /customers/{customer_id}/tickets:
    parameters: [$ref: "#/components/parameters/CustomerId"]
    get:
      operationId: list_customer_tickets
      summary: List a customer's tickets
      description: Gives a page of one customer's tickets, newest first.
      parameters: [$ref: "#/components/parameters/Page"]
      responses: { "200": { $ref: "#/components/responses/Tickets" } }

components:
  parameters:
    Page: { name: page, in: query, description: "The page, from 1.", schema: { type: integer, minimum: 1 } }
    TicketId: { name: ticket_id, in: path, required: true, description: The ticket's id., schema: { type: integer } }
    CustomerId:
      { name: customer_id, in: path, required: true, description: The customer's id., schema: { type: integer } }
  responses:
    Ticket:
      description: The ticket.
      content: { application/json: { schema: { $ref: "#/components/schemas/Ticket" } } }
    Tickets:
      description: A page of tickets.
      content:
        application/json:
          schema:
            type: object
            properties:
              items: { type: array, items: { $ref: "#/components/schemas/Ticket" } }
              total: { type: integer }
  schemas:
    Status: { type: string, enum: [open, pending, solved] }
    Priority: { type: string, enum: [low, normal, high, urgent] }
    TicketFields:
      type: object
      properties:
        id: { type: integer, readOnly: true }
        subject: { type: string, maxLength: 120 }
        status: { $ref: "#/components/schemas/Status" }
        priority: { $ref: "#/components/schemas/Priority" }
        due_on: { type: [string, "null"], format: date, title: Due }
        customer_id: { type: integer, title: Customer }
        description: { type: string, maxLength: 5000 }
        created_at: { type: string, format: date-time, readOnly: true, title: Created }
    Ticket:
      allOf: [$ref: "#/components/schemas/TicketFields"]
      required: [subject, customer_id]
    Reply:
      type: object
      required: [message]
      properties:
        id: { type: integer, readOnly: true }
        message: { type: string, maxLength: 5000 }
        author: { type: string, readOnly: true }
        created_at: { type: string, format: date-time, readOnly: true, title: Sent }
    Customer:
      type: object
      properties:
        id: { type: integer }
        name: { type: string }
        email: { type: string, format: email }
        plan: { type: string, enum: [free, team, enterprise] }
