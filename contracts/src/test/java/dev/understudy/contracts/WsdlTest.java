package dev.understudy.contracts;

import static dev.understudy.contracts.SoapCalls.LIBRARY;
import static dev.understudy.contracts.SoapCalls.SOAP_11;
import static dev.understudy.contracts.SoapCalls.SOAP_12;
import static dev.understudy.contracts.SoapCalls.envelope;
import static dev.understudy.contracts.SoapCalls.post;
import static dev.understudy.contracts.SoapCalls.request;
import static dev.understudy.contracts.SoapCalls.send;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.stubs.Stubs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WsdlTest {
  private static final String LOANS = "/soap/loans";
  private static final String FEE =
      "<f:lateFee xmlns:f='urn:library:fees'><days>2</days></f:lateFee>";
  private static final String BORROW =
      "<borrow xmlns='urn:library'><isbn>9781234567897</isbn><days>7</days></borrow>";

  @TempDir Path folder;
  private Handler library;

  @BeforeEach
  void load() {
    library = SoapCalls.serving(LIBRARY);
  }

  private static String text(Response answer, String element) {
    return answer.body().xml().getElementsByTagNameNS("*", element).item(0).getTextContent();
  }

  @Test
  void theBodysRootFindsTheOperationAndTheAnswerRepeatsItsFields() {
    for (String path : List.of(LOANS, LOANS + "/", "/")) {
      Response answer = post(library, path, BORROW);
      assertThat(answer.status()).isEqualTo(200);
      assertThat(text(answer, "isbn")).isEqualTo("9781234567897");
      assertThat(text(answer, "genre")).isEqualTo("poésie");
    }
    assertThat(post(library, "/elsewhere", BORROW).status()).isEqualTo(404);
  }

  @Test
  void aValueThatTheAnswerCannotHoldIsNotRepeated() {
    Response answer =
        post(library, LOANS, BORROW.replace("9781234567897", "x"), "Prefer", "code=200");
    assertThat(text(answer, "isbn")).matches("97[89]\\d{10}");
  }

  @Test
  void theActionFindsTheOperationOfABodyThatIsWrong() {
    Response fault = post(library, LOANS, "<lend/>", "SOAPAction", "\"urn:library:borrow\"");
    assertThat(fault.status()).isEqualTo(500);
    assertThat(text(fault, "faultstring")).contains("contract of borrow", "/Envelope/Body/lend");
  }

  @Test
  void aFaultNamesThePlaceAndTheRuleInTheCallersVersion() {
    String tooLong = BORROW.replace(">7<", ">29<");
    Response fault = post(library, LOANS, tooLong);
    assertThat(text(fault, "faultcode")).isEqualTo("soap:Client");
    assertThat(text(fault, "faultstring")).contains("/Envelope/Body/borrow/days", "maxInclusive");

    fault = send(library, request(LOANS, envelope(SOAP_12, "", tooLong)));
    assertThat(fault.status()).isEqualTo(500);
    assertThat(fault.body().contentType()).contains("application/soap+xml; charset=utf-8");
    assertThat(text(fault, "Value")).isEqualTo("soap:Sender");
  }

  @Test
  void headersActionsAndVersionsAreChecked() {
    String card = "<card xmlns='urn:library' s:mustUnderstand='1'>%s</card>";
    assertThat(send(library, request(LOANS, envelope(SOAP_11, card.formatted(5), BORROW))).status())
        .isEqualTo(200);
    assertThat(
            text(
                send(library, request(LOANS, envelope(SOAP_11, card.formatted(0), BORROW))),
                "faultstring"))
        .contains("/Envelope/Header/card");
    assertThat(text(post(library, LOANS, BORROW, "SOAPAction", "other"), "faultstring"))
        .contains("must be urn:library:borrow");
    assertThat(text(post(library, "/soap/fees", FEE), "amount")).isEqualTo("19.99");
    assertThat(text(send(library, request("/soap/fees", envelope(SOAP_12, "", FEE))), "Text"))
        .contains("must be SOAP 1.1");
  }

  @Test
  void whatCallsNoOperationGetsAFault() {
    assertThat(text(post(library, LOANS, "<lend/>"), "faultstring"))
        .contains("No operation", "lend");
    assertThat(text(send(library, request(LOANS, "<a>")), "faultstring")).contains("malformed");
  }

  @Test
  void preferChoosesADeclaredFault() {
    for (String preference : List.of("code=500", "example=Unavailable")) {
      Response fault = post(library, LOANS, BORROW, "Prefer", preference);
      assertThat(fault.status()).isEqualTo(500);
      assertThat(text(fault, "until")).matches("\\d{4}-\\d\\d-\\d\\d");
    }
    assertThat(text(post(library, LOANS, BORROW, "Prefer", "code=404"), "faultstring"))
        .contains("code=200, code=500, example=Unavailable");
  }

  @Test
  void anAddressedRequestGetsARelatedReply() {
    String id = "<MessageID xmlns='http://www.w3.org/2005/08/addressing'>urn:a&amp;b</MessageID>";
    Response answer = send(library, request(LOANS, envelope(SOAP_11, id, BORROW)));
    assertThat(text(answer, "RelatesTo")).isEqualTo("urn:a&b");
    assertThat(text(answer, "Action")).isEqualTo("urn:library:Loans:borrowResponse");
  }

  @Test
  void anMtomRequestIsReadFromItsRootPart() {
    String parts =
        "--b\r\nContent-ID: <file>\r\n\r\nbytes\r\n--b\r\nContent-ID: <root>\r\nContent-Type: application/xop+xml\r\n\r\n"
            + envelope(SOAP_11, "", BORROW)
            + "\r\n--b--\r\n";
    Body body = Body.text(parts, "multipart/related; boundary=b; start=\"<root>\"");
    assertThat(text(send(library, Request.post("http://127.0.0.1" + LOANS, body)), "isbn"))
        .isEqualTo("9781234567897");
  }

  @Test
  void theDocumentAndItsImportsAreServedWithOurAddress() {
    String base = "http://127.0.0.1:1234" + LOANS;
    assertThat(send(library, Request.get(base + "?WSDL")).body().text())
        .contains("location=\"" + base + "\"", base + "?wsdl=1")
        .doesNotContain("example.com");
    assertThat(send(library, Request.get(base + "?wsdl=1")).body().text())
        .contains(base + "?xsd=2");
    assertThat(send(library, Request.get(base + "?xsd=2")).body().text()).contains("poésie");
    assertThat(send(library, Request.get(base + "?xsd=9")).isSuccess()).isFalse();
  }

  private Path copyOfLibrary(Charset charset, UnaryOperator<String> edit) throws IOException {
    Files.createDirectories(folder.resolve("types"));
    for (String name :
        List.of("library.wsdl", "messages.wsdl", "types/books.xsd", "types/numbers.xsd")) {
      Files.writeString(
          folder.resolve(name),
          edit.apply(Files.readString(LIBRARY.resolveSibling(name))),
          charset);
    }
    return folder.resolve("library.wsdl");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-16,UTF-8",
    "UTF-16LE,UTF-16",
    "UTF-8,UTF-16",
    "ISO-8859-15,ISO-8859-15",
    "windows-1252,UTF-8"
  })
  void filesReadTheSameInAnyEncoding(String saved, String declared) throws IOException {
    Path file =
        copyOfLibrary(
            Charset.forName(saved),
            text -> ("\n" + text).replace("UTF-8", declared).replace("\n", "\r\n"));
    assertThat(post(SoapCalls.serving(file), LOANS, BORROW).body().text())
        .isEqualTo(post(library, LOANS, BORROW).body().text());
  }

  @Test
  void aFlawCostsOneOperationAndIsNamedWithItsLine() throws IOException {
    Contract contract =
        Contract.load(
            copyOfLibrary(
                StandardCharsets.UTF_8,
                text ->
                    text.replace("element=\"tns:giveBack\"", "element=\"tns:gone\"")
                        .replace("literal\" namespace", "encoded\" namespace")
                        .replace("\"title\" type=\"xs:string", "\"title\" type=\"xs:text")
                        .replace(
                            "<xs:element name=\"card\"",
                            "<xs:import schemaLocation='http://127.0.0.1:1/a.xsd'/><xs:element name=\"card\"")));
    assertThat(contract.operations()).containsExactly("borrow", "borrow (SOAP 1.2)");
    assertThat(String.join("\n", contract.warnings()))
        .contains(
            "messages.wsdl:35: no schema defines the element tns:gone",
            "library.wsdl:40: only literal",
            "books.xsd:7: ",
            "nothing is fetched");
    assertThat(text(post(contract, LOANS, BORROW), "isbn")).isEqualTo("9781234567897");
  }

  @Test
  void anAnswerThatBreaksTheSchemaIsAViolation() {
    ContractCheck check = Contract.load(LIBRARY).observe();
    String answer = envelope(SOAP_11, "", "<borrowResponse xmlns='urn:library'/>");
    Handler service =
        request -> CompletableFuture.completedFuture(Response.ok(Body.text(answer, "text/xml")));
    assertThat(post(service.with(check.filter()), LOANS, BORROW).body().text()).isEqualTo(answer);
    assertThat(check.violations())
        .singleElement()
        .asString()
        .contains("/Body/borrowResponse", "book");
  }

  @Test
  void importedStubsAnswerAndKeepTheContract() throws IOException {
    Contract contract = Contract.load(LIBRARY);
    assertThat(contract.writeStubs(folder)).hasSize(5);
    ContractCheck check = contract.enforce();
    try (Stubs stubs = Stubs.builder().root(folder).filter(check.filter()).build()) {
      for (String version : List.of(SOAP_11, SOAP_12)) {
        assertThat(send(stubs, request(LOANS, envelope(version, "", BORROW))).body().text())
            .contains(version, "borrowResponse");
      }
      check.verify();
      StubReport report = check.checkStubs();
      assertThat(report.violations()).isEmpty();
      assertThat(report.operationsWithoutStub()).isEmpty();
    }
  }

  private Path wsdlWith(String inType, String outContent) throws IOException {
    String schema =
        """
        <schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:u="urn:u" targetNamespace="urn:t">
          <element name="in" type="%s"/>
          <element name="out"><complexType><sequence>%s</sequence></complexType></element>
        </schema>""";
    return Files.writeString(
        folder.resolve("t.wsdl"), SoapCalls.wsdl(schema.formatted(inType, outContent)));
  }

  @Test
  void anAnswerAvoidsWhatReportsAnError() throws IOException {
    String content =
        "<choice><element name='Error' type='string'/><element name='Done' type='string'/></choice>"
            + "<element name='errorCode' type='int' minOccurs='0'/><element name='hasMore' type='boolean'/>";
    Response answer = post(Contract.load(wsdlWith("string", content)), "/t", "<in xmlns='urn:t'/>");
    assertThat(answer.body().text()).contains("Done").doesNotContainIgnoringCase("error");
    assertThat(text(answer, "hasMore")).isEqualTo("false");
  }

  @Test
  void aDataSetIsAnsweredAndAdmitsItsSchema() throws IOException {
    Contract contract = Contract.load(wsdlWith("string", "<element ref='schema'/><any/>"));
    assertThat(contract.warnings()).isEmpty();
    assertThat(text(post(contract, "/t", "<in xmlns='urn:t'/>"), "schema")).isEmpty();

    ContractCheck check = contract.observe();
    String dataSet =
        "<out xmlns='urn:t' xmlns:xs='http://www.w3.org/2001/XMLSchema'>"
            + "<xs:schema id='Set'><xs:element name='Row'/></xs:schema>"
            + "<d:diffgram xmlns:d='urn:schemas-microsoft-com:xml-diffgram-v1'><Row/></d:diffgram></out>";
    Response answer = Response.ok(Body.text(envelope(SOAP_11, "", dataSet), "text/xml"));
    Handler service = request -> CompletableFuture.completedFuture(answer);
    post(service.with(check.filter()), "/t", "<in xmlns='urn:t'/>");
    assertThat(check.violations()).isEmpty();
  }

  @Test
  void aTypeOfAMissingSchemaIsNamed() throws IOException {
    assertThat(Contract.load(wsdlWith("u:Gone", "")).warnings())
        .anyMatch(warning -> warning.endsWith("t.wsdl:4: no local schema defines u:Gone"))
        .noneMatch(warning -> warning.contains("schema:"));
  }

  @Test
  void operationsOfOneNameAndPathInTwoNamespacesEachGetAStub() throws IOException {
    Path first = wsdlWith("string", "");
    Path second =
        Files.writeString(
            folder.resolve("v2.wsdl"), Files.readString(first).replace("urn:t", "urn:v2"));
    assertThat(Contract.load(first).writeStubs(folder)).hasSize(1);
    assertThat(Contract.load(second).writeStubs(folder)).hasSize(1);
    assertThat(Contract.load(second).writeStubs(folder)).isEmpty();
    try (Stubs stubs = Stubs.load(folder)) {
      for (String namespace : List.of("urn:t", "urn:v2")) {
        assertThat(post(stubs, "/t", "<in xmlns='" + namespace + "'/>").body().text())
            .contains(namespace);
      }
    }
  }

  @Test
  void schemasMayShareANamespaceAndForgetAnImport() throws IOException {
    String start =
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:u='urn:u' targetNamespace=";
    String schemas =
        start
            + "'urn:t'><element name='in' type='u:Small'/></schema>"
            + start
            + "'urn:t'><element name='out' type='u:Small'/></schema>"
            + start
            + "'urn:u'><simpleType name='Small'><restriction base='byte'/></simpleType></schema>";
    Handler service =
        SoapCalls.serving(Files.writeString(folder.resolve("t.wsdl"), SoapCalls.wsdl(schemas)));
    assertThat(text(post(service, "/t", "<in xmlns='urn:t'>3</in>"), "out")).isEqualTo("1");
    assertThat(post(service, "/t", "<in xmlns='urn:t'>300</in>").status()).isEqualTo(500);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "' '; the file is empty",
        "<html/>; its root is <html>",
        "<description xmlns='http://www.w3.org/ns/wsdl'/>; only WSDL 1.1",
        "<definitions xmlns='http://schemas.xmlsoap.org/wsdl/'/>; no SOAP operation",
        "<definitions>; malformed (line 1"
      })
  void aFileThatIsNoContractGetsOneLine(String text, String cause) throws IOException {
    Path file = Files.writeString(folder.resolve("t.wsdl"), text);
    assertThatThrownBy(() -> SoapCalls.serving(file))
        .hasMessageStartingWith(file + ": ")
        .hasMessageContaining(cause)
        .hasMessageNotContaining("\n");
  }

  @Test
  void anEnvelopeOfAnotherVersionGetsVersionMismatch() {
    assertThat(text(send(library, request("/soap/fees", envelope(SOAP_12, "", FEE))), "Value"))
        .isEqualTo("soap:VersionMismatch");
    assertThat(
            text(send(library, request("/soap/fees", envelope("urn:soap3", "", FEE))), "faultcode"))
        .isEqualTo("soap:VersionMismatch");
  }

  @Test
  void aDeclaredFaultIsCheckedBesideOtherDetails() {
    String fault =
        "<s:Fault><faultcode>s:Server</faultcode><faultstring>no</faultstring><detail><unavailable xmlns='urn:library'><until>%s</until></unavailable><trace/></detail></s:Fault>";
    ContractCheck check = Contract.load(LIBRARY).observe();
    for (String until : List.of("2026-01-02", "soon")) {
      Body body = Body.text(envelope(SOAP_11, "", fault.formatted(until)), "text/xml");
      Handler service = request -> CompletableFuture.completedFuture(Response.of(500, body));
      post(service.with(check.filter()), LOANS, BORROW);
    }
    assertThat(check.violations()).singleElement().asString().contains("'soon'");
  }

  @Test
  void portsThatDifferOnlyInTheirHostAreOne() throws IOException {
    String secure =
        "<port name='S' binding='t:T'><soap:address location='https://t.test/t'/></port>";
    String schema =
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:t'><element name='in'/><element name='out'/></schema>";
    String wsdl = SoapCalls.wsdl(schema).replace("</service>", secure + "</service>");
    assertThat(Contract.load(Files.writeString(folder.resolve("t.wsdl"), wsdl)).operations())
        .containsExactly("call");
  }

  @Test
  void aNameThatXmlCannotHaveIsAWarningAndIsLeftOut() throws IOException {
    String schema =
        """
        <schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:t'><element name='in'/>
        <element name='out'><complexType><sequence><element name='first name' minOccurs='0'/></sequence>
        <attribute name='a:b'/></complexType></element></schema>""";
    Contract contract =
        Contract.load(Files.writeString(folder.resolve("t.wsdl"), SoapCalls.wsdl(schema)));
    assertThat(contract.warnings())
        .anyMatch(line -> line.contains("t.wsdl:4: ") && line.contains("first name"));
    assertThat(post(contract, "/t", "<in xmlns='urn:t'/>").body().text()).contains(":out/>");
  }

  @ParameterizedTest
  @CsvSource({
    "1.1, text/xml; charset=utf-8, ''",
    "1.1, application/json, 'is application/json, but must be text/xml'",
    "1.1, application/x-www-form-urlencoded, but must be text/xml",
    "1.1, application/soap+xml, but must be text/xml",
    "1.1, , is missing",
    "1.2, application/soap+xml; action=\"urn:library:borrow\", ''",
    "1.2, text/xml, but must be application/soap+xml"
  })
  void theContentTypeIsThatOfTheEnvelopesVersion(String version, String type, String problem) {
    String envelope = envelope(version.equals("1.1") ? SOAP_11 : SOAP_12, "", BORROW);
    Body body = Body.text(envelope).withContentType(type);
    Response answer = send(library, Request.post("http://127.0.0.1" + LOANS, body));
    assertThat(answer.status()).isEqualTo(problem.isEmpty() ? 200 : 500);
    assertThat(answer.header("Understudy-Violation").orElse("")).contains(problem);
  }

  @Test
  void theContentTypeIsCheckedOfABodyThatIsNotRead() {
    byte[] envelope = envelope(SOAP_11, "", BORROW).getBytes(StandardCharsets.UTF_8);
    Body body =
        Body.stream(new ByteArrayInputStream(envelope)).withContentType("application/octet-stream");
    Request request =
        Request.post("http://127.0.0.1" + LOANS, body)
            .withHeader("SOAPAction", "urn:library:borrow");
    assertThat(text(send(library, request), "faultstring")).contains("but must be text/xml");
  }

  @Test
  void anAnswerOfAnotherContentTypeIsAViolation() {
    for (String code : List.of("code=200", "code=500")) {
      Response valid = post(library, LOANS, BORROW, "Prefer", code);
      Response answer = Response.of(valid.status(), Body.text(valid.body().text(), "text/html"));
      ContractCheck check = Contract.load(LIBRARY).observe();
      Handler service = request -> CompletableFuture.completedFuture(answer);
      post(service.with(check.filter()), LOANS, BORROW);
      assertThat(check.violations()).singleElement().asString().contains("is text/html");
    }
  }

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '"',
      value = {
        "</s:Body>, </s:Body><s:Body/>, has <s:Body> out of place",
        "</s:Body>, </s:Body><s:Header/>, has <s:Header> out of place",
        "</s:Body>, </s:Body><junk/>, has <junk> out of place",
        "</s:Body>, </s:Body>junk, has text out of place",
        "<s:Body>, <s:Header/><s:Body>, has <s:Header> out of place",
        "<s:Body>, <x:a xmlns:x='urn:x'/><s:Body>, has <x:a> out of place",
        "</s:Body>, <junk/></s:Body>, also has <junk>",
        "</s:Body>, junk</s:Body>, also has text",
        "</s:Body>, " + FEE + "</s:Body>, also has <f:lateFee>",
        "</s:Body>, <!-- a --> </s:Body> <x:a xmlns:x='urn:x'/>, 19.99"
      })
  void nothingElseStandsInTheEnvelopeOrBesideAnRpcCall(String tag, String edited, String answer) {
    Request request = request("/soap/fees", envelope(SOAP_11, "", FEE).replace(tag, edited));
    assertThat(text(send(library, request), "Body")).contains(answer);
  }

  @Test
  void aPortsEndpointReferenceIsServedWithOurAddress() throws IOException {
    String reference =
        "<EndpointReference xmlns='http://www.w3.org/2005/08/addressing'><Address>https://%s</Address></EndpointReference>";
    Path file =
        copyOfLibrary(
            StandardCharsets.UTF_8,
            text ->
                text.replace("</port>", reference.formatted("library.example.com/ws") + "</port>")
                    .replace("</binding>", reference.formatted("issuer.test/") + "</binding>"));
    Request request = Request.get("http://127.0.0.1:1234" + LOANS + "?wsdl");
    assertThat(send(SoapCalls.serving(file), request).body().text())
        .contains(">http://127.0.0.1:1234/ws<", ">https://issuer.test/<")
        .doesNotContain("example.com");
  }
}
