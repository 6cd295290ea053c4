openapi: 3.0.3
info: {title: Shop, version: "1"}
servers:
  - url: https://shop.example.com/{version}
    variables:
      version: {default: v1}
paths:
  /orders:
    get:
      operationId: listOrders
      parameters:
        - {name: limit, in: query, schema: {type: integer, maximum: 100}}
        - {name: status, in: query, schema: {$ref: "#/components/schemas/Status"}}
      responses:
        "200":
          description: The orders
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Order"}}
    post:
      operationId: createOrder
      security: [{token: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Order"}
      responses:
        "422":
          description: A bad order
          content:
            application/json:
              schema: {$ref: "shared.yaml#/Problem"}
        "201":
          description: The new order
          headers:
            Location: {required: true, schema: {type: string}}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Order"}
  /orders/{orderId}:
    get:
      operationId: getOrder
      parameters:
        - {name: orderId, in: path, required: true, schema: {type: integer, format: int64}}
      responses:
        "200":
          description: The order
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Order"}
        "404":
          description: No such order
          content:
            application/json:
              schema: {$ref: "shared.yaml#/Problem"}
              examples:
                gone: {value: {message: No such order}}
  /orders/count:
    get:
      operationId: countOrders
      parameters:
        - name: city
          in: query
          schema: {type: string}
          examples: {north: {value: Tromsø}, south: {value: Málaga}}
      responses:
        "200":
          description: How many there are
          content:
            application/json:
              schema: {type: integer}
              examples: {north: {value: 3}, south: {value: 40}}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  schemas:
    Status: {type: string, enum: [open, paid]}
    Order:
      type: object
      required: [id, sku, quantity]
      properties:
        id: {type: integer, format: int64, readOnly: true}
        sku: {type: string, pattern: "^[A-Z]{3}-\\d{4}$"}
        quantity: {type: integer, minimum: 1}
        status: {$ref: "#/components/schemas/Status"}
        createdAt: {type: string, format: date-time}
        voucher: {type: string, writeOnly: true}
        buyer: {$ref: "shared.yaml#/Customer"}
