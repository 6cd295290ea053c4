package dev.understudy.junit;

import static dev.understudy.testing.Subjects.failures;
import static dev.understudy.testing.Subjects.passes;
import static dev.understudy.testing.Subjects.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Response;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.Subjects.Subject;
import java.util.Map;
import org.junit.jupiter.api.Test;

class WithContractTest {
  @Subject
  // docs:start contract-test
  @WithStubs(contract = "src/test/resources/pets.yaml")
  static class PetsTest {
    @Test
    void findsAPet(Client client) {
      Response pet = client.url("/pets/7").get().join();
      assertThat(pet.body().text()).isEqualTo("{\"id\":7}");
    }
  }

  // docs:end contract-test

  @Subject
  @WithStubs(contract = "src/test/resources/pets.yaml", scope = Scope.CLASS)
  static class Breaking {
    @Test
    void aBadCall(Client client) {
      assertThat(client.url("/pets/rex").get().join().status()).isEqualTo(400);
    }

    @Test
    void aBadStubThatIsNeverCalled(Stubs stubs) {
      stubs.on(Match.get("/pets/1")).reply(Response.of(201));
    }

    @Test
    void aGoodCallOnTheSameServer(Client client) {
      assertThat(client.url("/pets/1").get().join().status()).isEqualTo(200);
    }
  }

  @Test
  void theContractAnswers() {
    passes(1, Map.of(), PetsTest.class);
  }

  @Test
  void aStubOrCallThatBreaksTheContractFailsItsOwnTest() {
    assertThat(failures(run(Map.of(), Breaking.class)))
        .extracting(Throwable::getMessage)
        .hasSize(2)
        .anyMatch(message -> message.contains("call GET /pets/rex: request path id"))
        .anyMatch(message -> message.contains("response status: 201 is not one of 200"));
  }
}
