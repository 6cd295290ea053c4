Problem:
  type: object
  required: [message]
  properties:
    message: {type: string}
Customer:
  type: object
  properties:
    email: {type: string, format: email}
    referrer: {$ref: "#/Customer"}
