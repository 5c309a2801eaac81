openapi: 3.1.0
info:
  title: Lending library
  version: 1.0.0
  description: Find, add, borrow and return the books of a small library.

# In place of `servers`: gptserve starts this daemon and sends the calls to it.
x-gptserve:
  daemon: ./api.gpt

paths:
  /books:
    get:
      operationId: list_books
      summary: List or search books
      description: Gives every book that matches all the filters, with its id and its loan, if it has one.
      x-gptserve:
        openWorld: false
        widget: table
        widgetOptions:
          heading: Books
          columns: [title, author, year, loan.due]
          actions: &loans
            - label: Borrow
              tool: borrow_book
              when: "!loan"
              arguments: { id: "{id}" }
              ask: [requestBodyContent.borrower]
            - { label: Return, tool: return_book, when: loan, arguments: { id: "{id}" } }
      parameters:
        - name: q
          in: query
          description: Words that must all appear in the title or the author's name.
          schema: { type: string }
        - name: genre
          in: query
          description: Keep books of any of these genres.
          schema:
            type: array
            items: { $ref: "#/components/schemas/Genre" }
        - name: available
          in: query
          description: True for books on the shelf, false for books on loan.
          schema: { type: boolean }
      responses:
        "200":
          description: The matching books.
          content:
            application/json:
              schema:
                type: object
                properties:
                  books:
                    type: array
                    items: { $ref: "#/components/schemas/Book" }
    post:
      operationId: add_book
      summary: Add a book
      description: Puts a new book on the shelf and gives it an id.
      x-gptserve: { destructive: false, openWorld: false }
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Book" }
      responses:
        "201": { $ref: "#/components/responses/Book" }
        "400": { $ref: "#/components/responses/Refusal" }

  /books/{id}:
    get:
      operationId: get_book
      summary: Get a book
      description: Gives one book, with who has it and when it is due.
      x-gptserve:
        openWorld: false
        widget: detail
        widgetOptions: { heading: false, actions: *loans }
      parameters:
        - $ref: "#/components/parameters/BookId"
      responses:
        "200": { $ref: "#/components/responses/Book" }
        "404": { $ref: "#/components/responses/Refusal" }

  /books/{id}/borrow:
    post:
      operationId: borrow_book
      summary: Borrow a book
      description: Lends a book for 21 days. Fails if it is already on loan.
      x-gptserve: { destructive: false, openWorld: false }
      parameters:
        - $ref: "#/components/parameters/BookId"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [borrower]
              properties:
                borrower: { type: string, minLength: 1, description: The name of the person who takes the book. }
      responses:
        "200": { $ref: "#/components/responses/Book" }
        "404": { $ref: "#/components/responses/Refusal" }
        "409": { $ref: "#/components/responses/Refusal" }

  /books/{id}/return:
    post:
      operationId: return_book
      summary: Return a book
      description: Ends a book's loan. Fails if it is not on loan.
      x-gptserve: { destructive: false, openWorld: false }
      parameters:
        - $ref: "#/components/parameters/BookId"
      responses:
        "200": { $ref: "#/components/responses/Book" }
        "404": { $ref: "#/components/responses/Refusal" }
        "409": { $ref: "#/components/responses/Refusal" }

components:
  parameters:
    BookId:
      name: id
      in: path
      required: true
      description: The book's id, as list_books gives it.
      schema: { type: integer, minimum: 1 }
  schemas:
    Genre:
      type: string
      enum: [adventure, mystery, romance, science-fiction, other]
    Book:
      type: object
      required: [id, title, author]
      properties:
        id: { type: integer, readOnly: true }
        title: { type: string, minLength: 1, description: The book's title. }
        author: { type: string, minLength: 1, description: The author's full name. }
        year: { type: integer, description: The year of first publication. }
        genre: { $ref: "#/components/schemas/Genre" }
        loan:
          type: [object, "null"]
          readOnly: true
          description: Null while the book is on the shelf.
          properties:
            borrower: { type: string }
            due: { type: string, format: date }
  responses:
    Book:
      description: The book as it now stands.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Book" }
    Refusal:
      description: Why the request was refused.
      content:
        application/json:
          schema:
            type: object
            properties:
              error: { type: string }
