<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
  <s:Body>
    <GetPriceResponse xmlns="urn:shop"><Price>12.50</Price></GetPriceResponse>
  </s:Body>
</s:Envelope>
