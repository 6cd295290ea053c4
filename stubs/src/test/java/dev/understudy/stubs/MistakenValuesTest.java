package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.json;
import static dev.understudy.stubs.RecordingStudio.post;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Data that resembles a changing value must not get another call's answer. */
class MistakenValuesTest extends ValueRig {
  @ParameterizedTest
  @CsvSource({
    "pullRequestId, 1048576, 1048577",
    "requestId, REQ-100234, REQ-100999",
    "leave_request_id, 20431177, 20431178",
    "annonce, 1234567, 7654321",
    "lifespanId, plan-12, plan-24"
  })
  void aRecordsNumberIsNoNonceWhateverItsName(String name, String recorded, String other) {
    record(write("/approve", "{'%s':'%s'}", name, recorded), q("{'owner':'ada'}"));

    miss(write("/approve", "{'%s':'%s'}", name, other));
  }

  @Test
  void idsOfRequestsThatGotOtherAnswersAreKeys() {
    record(write("/approve", "{'leaveRequestId':'%s'}", A), q("{'owner':'ada'}"));
    record(write("/approve", "{'leaveRequestId':'%s'}", B), q("{'owner':'bob'}"));

    assertThat(text(write("/approve", "{'leaveRequestId':'%s'}", B))).contains("bob");
    miss(write("/approve", "{'leaveRequestId':'%s'}", X));
  }

  @ParameterizedTest
  @ValueSource(strings = {"X-Amz-Copy-Source", "X-Ms-Copy-Source", "X-Ms-Range", "Overwrite"})
  void aHeaderThatSaysWhatToDoMustBeTheSame(String header) {
    Request put = Request.of("PUT", "/copy");
    record(put.withHeader(header, "a"), "{}");

    text(put.withHeader(header, "a"));
    miss(put.withHeader(header, "b"));
  }

  @Test
  void aShortValueComesBackAlthoughItsDigitStandsInTheUrl() {
    recordWith(recorder -> recorder.varies("run"));
    record(write("/v1/jobs", "{'run':1}"), "{}");
    record(get("/v1/latest"), q("{'run':1}"));

    text(write("/v1/jobs", "{'run':7}"));

    assertThat(text(get("/v1/latest"))).isEqualTo(q("{'run':7}"));
  }

  @Test
  void anOrderIsNotFoundUnderAnIdThatWentToAnotherOrder() {
    record(write("/orders", "{'id':'%s','item':'tea'}", A), q("{'id':'%s'}", A));
    record(write("/orders", "{'id':'%s','item':'jam'}", B), q("{'id':'%s'}", B));
    record(get("/orders/" + A), q("{'id':'%s','item':'tea'}", A));
    record(get("/orders/" + B), q("{'id':'%s','item':'jam'}", B));

    text(write("/orders", "{'id':'%s','item':'jam'}", X));
    text(write("/orders", "{'id':'%s','item':'tea'}", Y));

    assertThat(text(get("/orders/" + X))).isEqualTo(q("{'id':'%s','item':'jam'}", X));
    assertThat(text(get("/orders/" + Y))).isEqualTo(q("{'id':'%s','item':'tea'}", Y));
  }

  @Test
  void anIdThatStandsTwiceMustStillBeOneId() {
    record(write("/pairs", "{'from':'%s','to':'%s'}", A, A), q("{'same':true}"));

    text(write("/pairs", "{'from':'%s','to':'%s'}", X, X));
    miss(write("/pairs", "{'from':'%s','to':'%s'}", Y, B));
    miss(write("/pairs", "{'from':'%s','to':'%s'}", Y, A));
  }

  @Test
  void twoIdsMustStillBeTwo() {
    record(write("/pairs", "{'from':'%s','to':'%s'}", A, B), q("{'same':false}"));

    miss(write("/pairs", "{'from':'%s','to':'%s'}", X, X));
    text(write("/pairs", "{'from':'%s','to':'%s'}", X, Y));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          /rpc                      | {'jsonrpc':'2.0','id':1,'method':'eth_getBalance','params':['%s']}
          /rpc                      | {'jsonrpc':'2.0','id':1,'method':'resources/read','params':['%s']}
          /orders/_search           | {'term':'%s'}
          /v1/orders:batchGet       | {'ids':['%s']}
          /shop.Orders/GetOrder     | {'id':'%s'}
          /api/find-order           | {'id':'%s'}
          /?Action=DescribeOrder    | {'id':'%s'}
          /soap                     | <Envelope><Body><getOrder><id>%s</id></getOrder></Body></Envelope>
          /graphql                  | {'query':'{ user(id: %s) { mutation } }'}
          /graphql                  | {'operationName':'GetUser','variables':{'id':'%s'}}
          /db                       | {'sql':'SELECT name FROM users WHERE id = ?','args':['%s']}
          /db                       | select name from users where id = %s
          /db                       | {'sql':'WITH a AS (SELECT 1) SELECT * FROM a WHERE id = ? FOR UPDATE','args':['%s']}
          /payments/search          | {'method':'card','customer':'%s'}
          /api                      | {'action':'getUser','user':'%s'}
          /api                      | {'method':'getUser','data':{'id':'%s'}}
          /graphql                  | {'variables':{'id':'%s'},'extensions':{'persistedQuery':{'sha256Hash':'a1'}}}
          /RPC2                     | <methodCall><methodName>shop.lookup</methodName><p>%s</p></methodCall>
          """)
  void aLookUpByPostIsStillALookUp(String url, String body) {
    record(rpc(url, body, A), q("{'owner':'ada'}"));

    text(rpc(url, body, A));
    miss(rpc(url, body, X));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          /listings        | {'id':'%s'}
          /mailing_list    | {'id':'%s'}
          /graphql         | {'query':'fragment F on U { a } mutation { add(id: %s) { ...F } }'}
          /db              | {'sql':'WITH a AS (SELECT 1) UPDATE b SET id = ?','args':['%s']}
          /payments        | {'method':'card','id':'%s'}
          /getOrCreate     | {'id':'%s'}
          /find_or_create  | {'id':'%s'}
          /search          | {'traceId':'%s'}
          /query           | {'jsonrpc':'2.0','id':1,'method':'put','params':['%s']}
          /soap            | <Envelope><Header><tx>%s</tx></Header><Body><get><n>1</n></get></Body></Envelope>
          """)
  void anIdThatIsNotLookedUpMayBeNew(String url, String body) {
    record(rpc(url, body, A), q("{'id':'%s'}", A));

    assertThat(text(rpc(url, body, X))).contains(X);
  }

  @ParameterizedTest
  @CsvSource({
    "DE89370400440532013000, DE02120300000000202051",
    "0x71c7656ec7ab88b098defb751b7401b5f6d8976f, 0x11c7656ec7ab88b098defb751b7401b5f6d89700"
  })
  void aPaymentToAnotherAccountMisses(String recorded, String other) {
    record(write("/payments", "{'to':'%s'}", recorded), "{}");

    miss(write("/payments", "{'to':'%s'}", other));
  }

  @Test
  void aLookUpGetsTheValuesThatCameWithItsOwnId() {
    recordWith(recorder -> recorder.varies("seat"));
    String order = "{'id':'%s','at':'%s','seat':%d}";
    String found = "{'id':'%s','at':'%s','seat':%d,'paid':'%s'}";
    record(write("/orders", order, A, THEN, 1), "{}");
    record(write("/orders/" + A + "/pay", "{'at':'%s'}", THEN.plusSeconds(1)), "{}");
    record(get("/orders/" + A), q(found, A, THEN, 1, THEN.plusSeconds(1)));

    text(write("/orders", order, X, LATER, 7));
    text(write("/orders", order, Y, LATER.plusSeconds(1), 8));
    text(write("/orders/" + Y + "/pay", "{'at':'%s'}", LATER.plusSeconds(2)));
    text(write("/orders/" + X + "/pay", "{'at':'%s'}", LATER.plusSeconds(3)));

    assertThat(text(get("/orders/" + X))).isEqualTo(q(found, X, LATER, 7, LATER.plusSeconds(3)));
    assertThat(text(get("/orders/" + Y)))
        .isEqualTo(q(found, Y, LATER.plusSeconds(1), 8, LATER.plusSeconds(2)));
  }

  @Test
  void aWordInAnSqlStringDoesNotMakeAWrite() {
    String select = "SELECT * FROM audit WHERE op = 'insert' AND id = '";
    record(post("/db", "text/plain", select + A + "'"), "{}");

    miss(post("/db", "text/plain", select + X + "'"));
  }

  @Test
  void anIdInAMinifiedPageIsTheServices() {
    String page = "<form method=post action=/pay/" + A + "></form>";
    record(get("/checkout"), Response.ok(Body.text(page, "text/html")));
    record(write("/pay/" + A, "{}"), "{}");

    miss(write("/pay/" + X, "{}"));
  }

  @Test
  void anIdThatCameInACookieIsNotEveryId() {
    record(write("/carts", "{}"), json(q("{'id':'%s'}", A)).withHeader("Set-Cookie", "cart=" + A));
    record(get("/carts/" + A).withHeader("Cookie", "cart=" + A), q("['tea']"));

    assertThat(text(write("/carts", "{}"))).isEqualTo(q("{'id':'REDACTED'}"));
    assertThat(text(get("/carts/REDACTED").withHeader("Cookie", "cart=REDACTED"))).contains("tea");
    miss(get("/carts/" + X).withHeader("Cookie", "cart=REDACTED"));
  }

  @Test
  void partsOfOneNameInAnotherOrderAreAnotherCall() {
    record(steps("a", "b"), q("['a','b']"));
    record(steps("b", "a"), q("['b','a']"));

    assertThat(text(steps("a", "b"))).isEqualTo(q("['a','b']"));
    assertThat(text(steps("b", "a"))).isEqualTo(q("['b','a']"));
  }

  private static Request steps(String first, String second) {
    return Request.post(
        "/steps",
        Body.multipart(Multipart.of(Part.field("step", first), Part.field("step", second))));
  }

  @Test
  void aUuidThatTheServicePutsInLowerCaseComesBackSo() {
    String order = "{'id':'%s'}";
    record(write("/orders", order, A.toUpperCase(Locale.ROOT)), q(order, A));
    record(get("/orders/" + A), q(order, A));

    assertThat(text(write("/orders", order, X.toUpperCase(Locale.ROOT)))).isEqualTo(q(order, X));
    assertThat(text(get("/orders/" + X))).isEqualTo(q(order, X));
  }

  @Test
  void dynamoDbNamesItsLookUpsInAHeader() {
    String target = "DynamoDB_20120810.GetItem";
    record(write("/", "{'Key':'%s'}", A).withHeader("X-Amz-Target", target), "{}");

    miss(write("/", "{'Key':'%s'}", X).withHeader("X-Amz-Target", target));
  }

  @Test
  void aSignatureInWordsIsText() {
    record(write("/profile", "{'signature':'Ada Lovelace, room 12'}"), "{}");

    miss(write("/profile", "{'signature':'Charles Babbage, room 7'}"));
  }

  private static Request rpc(String url, String body, String id) {
    return post(url, body.startsWith("<") ? "text/xml" : "application/json", q(body, id));
  }
}
