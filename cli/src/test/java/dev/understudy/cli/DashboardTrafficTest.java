package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Request;
import dev.understudy.http.Url;
import dev.understudy.stubs.Exchange;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import dev.understudy.stubs.WebSocketMessage;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.Tools;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

class DashboardTrafficTest extends DashboardBaseTest {
  private static final String ANYTHING = "{'request': {}, 'response': {}}";
  private static final String JSON = "Content-Type: application/json";

  @Test
  void callsAppearAsTheyComeAndCanBeFiltered() throws Exception {
    serve(
        "{'name': 'the shelf', 'request': {'url': '/books'}, 'response': {}}",
        "{'request': {'url': '/slow'}, 'response': {'status': 503, 'fixedDelayMilliseconds': 1000}}");
    open("traffic");
    browser.waitForText("#calls", "No calls yet");
    call("GET /slow");
    call("GET /books");
    call("PUT /nothing");
    expectCalls("/nothing", "/books", "/slow");
    browser.waitForText("#chart", "p95 ");
    assertThat(browser.find("#chart .misses").getDomAttribute("d")).isNotEmpty();

    browser.click("#outcomes [value=missed]");
    expectCalls("/nothing");
    browser.click("#outcomes [value=missed]").click("#method [value=GET]");
    expectCalls("/books", "/slow");
    browser.click("#duration [value='1000']");
    expectCalls("/slow");
    browser.click("#duration [value='']").click("#status [value='2']");
    expectCalls("/books");
    browser.click("#status [value='']").type("#call-search", "SHELF");
    expectCalls("/books");
    browser.type("#call-search", "-shelf");
    expectCalls("/slow");
    browser.type("#call-search", "zebra").waitForText("#calls", "No call fits");
    assertThat(server.stubs().exchanges()).as("the page's own requests are no traffic").hasSize(3);
  }

  @Test
  void aMissShowsWhatDiffersAndBecomesAStubInOneClick() throws Exception {
    serve(
        "{'name': 'order', 'request': {'method': 'POST', 'url': '/orders', 'bodyPatterns': [{'equalToJson': {'n': 2, 'currency': 'EUR'}}]}, 'response': {'status': 201}}");
    byte[] body = "{\"n\":2,\"currency\":\"USD\"}".getBytes(UTF_8);
    call("POST /orders", body, JSON);
    open("traffic");
    chooseCall("/orders");
    browser.waitForText("#nearest summary", "order");
    expect(".expected mark", "EUR");
    expect(".actual mark", "USD");
    expect(".actual .bad", "differs at $.currency");

    browser.click("#make-stub").waitForText("#stub h2", "POST /orders");
    assertThat(call("POST /orders", body, JSON)).startsWith("HTTP/1.1 200").endsWith("{}");
    assertThat(call("POST /orders", "{}".getBytes(UTF_8), JSON)).startsWith("HTTP/1.1 404");
  }

  @Test
  void aMissNamesTheStateThatAScenarioLacks() throws Exception {
    serve(
        "{'scenarioName': 'door', 'requiredScenarioState': 'open', 'request': {'url': '/in'}, 'response': {}}");
    call("GET /in");
    open("traffic");
    chooseCall("/in");
    browser.waitForText("#nearest summary", "differs in scenario door");
    expect(".differs mark", "open", "Started");
  }

  @Test
  void bodiesAreDecodedAndLaidOutWithTheirNumbersUntouched() throws Exception {
    serve(ANYTHING);
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    ImageIO.write(new BufferedImage(7, 5, BufferedImage.TYPE_INT_RGB), "png", png);
    call(
        "POST /json",
        gzip(
            "{\"id\":12345678901234567890,\"sum\":[1.10,1e400],\"s\":\"a\\\",{\",\"no\":{}}"
                .getBytes(UTF_8)),
        JSON,
        "Content-Encoding: gzip");
    call(
        "POST /xml",
        "<?xml version='1.0' encoding='ISO-8859-1'?><a><b x='>'>café</b><c/></a>"
            .getBytes(ISO_8859_1),
        "Content-Type: text/xml");
    call("POST /wide", "Grüße".getBytes(UTF_16), "Content-Type: text/plain");
    String form = "Content-Type: application/x-www-form-urlencoded; charset=";
    call("POST /latin", "a=caf%E9+%26%2B".getBytes(UTF_8), form + "ISO-8859-1");
    call("POST /japanese", "a=%93%FA%96%7B%83A".getBytes(UTF_8), form + "Shift_JIS");
    call("POST /png", png.toByteArray(), "Content-Type: image/png");
    call("POST /bytes", new byte[] {0, 1, 'A'});
    call("POST /corrupt", "not gzip".getBytes(UTF_8), "Content-Encoding: gzip");
    open("traffic");

    chooseCall("/json");
    expect(
        "#request pre",
        "{\n  \"id\": 12345678901234567890,\n  \"sum\": [\n    1.10,\n    1e400\n  ],\n  \"s\": \"a\\\",{\",\n  \"no\": {}\n}");
    browser.click("#request .raw").waitForText("#request pre", "[1.10,1e400]");
    chooseCall("/xml");
    expect(
        "#request pre",
        "<?xml version='1.0' encoding='ISO-8859-1'?>\n<a>\n  <b x='>'>café</b>\n  <c/>\n</a>");
    chooseCall("/wide");
    expect("#request pre", "Grüße");
    chooseCall("/latin");
    browser.waitForText("#request", "café &+");
    chooseCall("/japanese");
    browser.waitForText("#request", "日本ア");
    chooseCall("/png");
    browser.waitUntil(
        "the image",
        page -> "7".equals(browser.find("#request img").getDomProperty("naturalWidth")));
    chooseCall("/bytes");
    browser.waitForText("#request pre", "00 01 41");
    chooseCall("/corrupt");
    browser.waitForText("#request .banner", "gzip cannot be undone");
  }

  @Test
  void markupInTrafficAndStubsStaysText() throws Exception {
    String markup = "<img/src=x/onerror=document.title=1><script>document.title=1</script>";
    serve(
        "{'name': '"
            + markup
            + "', 'scenarioName': '"
            + markup
            + "', 'request': {'url': '/x'}, 'response': {}}");
    String svg =
        "<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9' onload='top.document.title=1'><image href='"
            + server.url()
            + "/loaded'/></svg>";
    call(
        "POST /" + markup,
        (markup + (char) 0x202e).getBytes(UTF_8),
        "Content-Type: text/html",
        "X-Note: " + markup);
    call("POST /svg", svg.getBytes(UTF_8), "Content-Type: image/svg+xml");
    open("traffic");

    chooseCall(markup);
    expect("#request pre", markup + "\\u202e");
    assertThat(texts("#request dd")).contains(markup);
    assertThat(browser.text("#nearest summary")).contains(markup);
    browser.click("nav [href='#stubs']");
    choose(markup);
    browser.waitForText("#stub h2", markup).click("nav [href='#scenarios']");
    choose(markup);
    browser.waitForText("#scenario h2", markup);
    assertThat(all("main img, main script")).isEmpty();

    browser.click("nav [href='#traffic']");
    chooseCall("/svg");
    browser.waitUntil(
        "the image",
        page -> "9".equals(browser.find("#request img").getDomProperty("naturalWidth")));
    assertThat(browser.title()).isEqualTo("Understudy");
    assertThat(server.stubs().exchanges()).hasSize(2);
  }

  @Test
  void credentialsAreMaskedUntilAskedFor() throws Exception {
    serve();
    call(
        "POST /login?api_key=key-1234",
        "{\"password\":\"hunter-22\"}".getBytes(UTF_8),
        JSON,
        "Authorization: Bearer tok-5678",
        "Cookie: session=sid-9012");
    open("traffic");
    chooseCall("/login");
    String[] secrets = {"key-1234", "hunter-22", "tok-5678", "sid-9012"};
    assertThat(driver().getPageSource()).contains("Bearer REDACTED").doesNotContain(secrets);
    assertThat(copiedCurl()).contains("REDACTED").doesNotContain(secrets);

    browser.click("#reveal").waitForText("#request", "tok-5678");
    assertThat(browser.text("#call")).contains(secrets);
    assertThat(copiedCurl()).contains(secrets);
  }

  @Test
  void theCopiedCurlCommandSendsTheSameRequest(@TempDir Path folder) throws Exception {
    Tools.require("curl");
    String shell = Tools.require("sh").toString();
    serve(ANYTHING);
    byte[] everyByte = new byte[256];
    for (int i = 0; i < everyByte.length; i++) {
      everyByte[i] = (byte) ('-' + i);
    }
    call(
        "POST /text/../it's?a[0]={1,2}&b=$HOME",
        "@it's `id` $(id) \\n 100% é!\n".getBytes(UTF_8),
        "X-Odd: 'a' \"b\" $c ü",
        "X-Empty:");
    call("PUT /binary", everyByte, "Content-Type: application/octet-stream", "X-Tab: a\tb");
    call(
        "PATCH /zipped",
        gzip("{}".getBytes(UTF_8)),
        JSON,
        "Content-Encoding: gzip",
        "Accept-Encoding: gzip");
    call("HEAD /head", "Accept: text/plain");
    List<Exchange> originals = server.stubs().exchanges();
    open("traffic");

    for (Exchange original : originals) {
      browser
          .goTo(server.url() + "/__admin/ui#traffic/" + original.id())
          .waitForText("#call header h2", original.request().url().target());
      Path script =
          Files.writeString(folder.resolve("call.sh"), "export no_proxy='*'\n" + copiedCurl());
      int before = server.stubs().exchanges().size();
      Tools.run(shell, script.toString());
      assertThat(essence(server.stubs().exchanges().get(before).request()))
          .isEqualTo(essence(original.request()));
    }
  }

  private static List<String> essence(Request request) {
    List<String> parts =
        new ArrayList<>(
            List.of(
                request.method(),
                request.url().text(),
                Base64.getEncoder().encodeToString(request.body().bytes())));
    request
        .headers()
        .without("Connection")
        .forEach((name, value) -> parts.add(name + ": " + value));
    return parts.stream().sorted().toList();
  }

  private String copiedCurl() {
    driver()
        .executeCdpCommand(
            "Browser.grantPermissions",
            Map.of(
                "origin",
                server.url(),
                "permissions",
                List.of("clipboardReadWrite", "clipboardSanitizedWrite")));
    driver().executeScript("return navigator.clipboard.writeText('')");
    browser.click("#curl");
    return browser.waitUntil(
        "a command on the clipboard",
        page ->
            (String)
                driver()
                    .executeScript(
                        "return navigator.clipboard.readText().then(text => text || null)"));
  }

  @Test
  void aFullJournalHasElementsOnlyForTheRowsInSightAndKeepsItsPlace() throws Exception {
    serve(ANYTHING);
    fill(0, 10_050);
    open("traffic");
    browser.waitForText("#call-summary", "10,000 calls · 50 older dropped");
    assertThat(all("#calls .row")).hasSizeBetween(10, 60);

    browser.find("#calls").sendKeys(Keys.END);
    expect("#call header h2", "GET /n/50");
    browser
        .find("#calls")
        .sendKeys(
            Keys.PAGE_UP, Keys.PAGE_UP, Keys.PAGE_UP, Keys.PAGE_UP, Keys.PAGE_UP, Keys.PAGE_UP);
    int top = browser.find("#calls [aria-selected=true]").getRect().getY();
    fill(10_050, 10_060);
    browser.waitForText("#call-summary", "10,000 calls · 60 older dropped");
    assertThat(browser.find("#calls [aria-selected=true]").getRect().getY()).isEqualTo(top);
    assertThat(
            driver()
                .executeScript(
                    "return performance.getEntriesByType('resource').filter(r => r.name.endsWith('calls?after=0')).length"))
        .as("times that the whole journal was read")
        .isEqualTo(1L);
    browser.type("#call-search", "/n/7777");
    expectCalls("/n/7777");
  }

  private void fill(int from, int to) {
    for (int n = from; n < to; n++) {
      server
          .stubs()
          .handle(Request.of("GET", Url.of(server.url() + "/n/" + n)))
          .toCompletableFuture()
          .join()
          .close();
    }
  }

  @Test
  void theListPausesAndFollowsRemovals() throws Exception {
    serve(ANYTHING);
    call("GET /a");
    call("GET /b");
    open("traffic");
    expectCalls("/b", "/a");
    browser.click("#pause");
    call("GET /c");
    browser.waitForText("#call-count", "3");
    expectCalls("/b", "/a");
    browser.click("#pause");
    expectCalls("/c", "/b", "/a");

    call("DELETE /__admin/requests/" + server.stubs().exchanges().get(1).id());
    expectCalls("/c", "/a");
    browser.click("#clear").click("#confirm [value=yes]").waitForText("#calls", "No calls yet");
    assertThat(server.stubs().exchanges()).isEmpty();
  }

  @Test
  void aCutBodySaysSoAndItsStubTakesAnyBody() throws Exception {
    server = StubServer.start(Stubs.builder().journalBodyBytes(8).build());
    byte[] body = "{\"a\":\"ééééé\"}".getBytes(UTF_8);
    call("POST /long", body, JSON);
    open("traffic");
    chooseCall("/long");
    browser.waitForText("#request .banner", "kept the first 8 bytes of 18 bytes");
    browser.click("#make-stub").waitForText("#toast", "It takes any body");
    assertThat(call("POST /long", body, JSON)).startsWith("HTTP/1.1 200");
  }

  @Test
  void aConversationIsNotReplacedByAPlainStub() throws Exception {
    serve();
    server.stubs().webSockets(Match.get("/feed")).onOpen(WebSocketMessage.text("welcome"));
    int stubs = server.stubs().size();
    try (RawSocket socket = RawSocket.connect(server.port())) {
      socket
          .send(
              """
              GET /feed HTTP/1.1\r
              Host: h\r
              Connection: Upgrade\r
              Upgrade: websocket\r
              Sec-WebSocket-Version: 13\r
              Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r
              \r
              """)
          .readUntil("welcome");
      open("traffic");
      chooseCall("/feed");
      browser.click("#make-stub").waitForText("#toast", "cannot be copied");
    }
    assertThat(server.stubs().size()).isEqualTo(stubs);
  }

  @Test
  void aServerThatIsGoneIsNoticedAndSoIsItsSuccessor() throws Exception {
    serve(ANYTHING);
    call("GET /before");
    open("traffic");
    expectCalls("/before");
    int port = server.port();
    server.close();
    browser.waitForText("#offline", "does not answer");
    expectCalls("/before");

    server = StubServer.builder().port(port).start(Stubs.builder().journal(false).build());
    browser.waitForText("#calls", "The journal is off").waitForText("#link", "Live");
  }
}
