package dev.understudy.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The default codec in a project that has both Jackson 2 and Jackson 3. */
class UsersJsonTest {
  @JsonNaming(SnakeCaseStrategy.class)
  record Repo(String fullName, int stars) {}

  record Account(@JsonSerialize(using = ToStringSerializer.class) long id) {}

  record Owner(List<Repo> repos) {}

  record Person(@JsonAlias("nom") String name, int age, @Nullable String nick) {}

  @JsonNaming(SnakeCaseStrategy.class)
  record PersonFor2(@JsonAlias("nom") String name, int age, @Nullable String nick) {}

  public static class PersonBean {
    @JsonAlias("nom")
    public String name = "";

    public int age;
    public @Nullable String nick;
    public Optional<String> title = Optional.empty();
  }

  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
  @JsonSubTypes(@JsonSubTypes.Type(value = Coin.class, name = "coin"))
  interface Thing {}

  record Coin(BigDecimal worth) implements Thing {}

  public static class Flat {
    public String id = "";
    @JsonUnwrapped public PersonBean person = new PersonBean();
  }

  private static Body strict(String json) {
    return Body.text(json.replace('\'', '"')).withJsonCodec(JsonCodec.strict());
  }

  @Test
  void jackson2TreesAreWrittenAndReadAtAnyDepth() {
    JsonNode tree = JsonNodeFactory.instance.objectNode().put("a", 1);
    assertThat(Body.json(tree).text()).isEqualTo("{\"a\":1}");
    Body nested = Body.json(Map.of("all", List.of(tree)));
    assertThat(nested.text()).isEqualTo("{\"all\":[{\"a\":1}]}");
    assertThat(nested.json(new JsonType<Map<String, List<JsonNode>>>() {}))
        .isEqualTo(Map.of("all", List.of(tree)));
    assertThat(nested.json(JsonNode.class).at("/all/0/a").asInt()).isEqualTo(1);
  }

  @Test
  void jackson2AnnotationsAreObeyedOnClassesAndMembers() {
    Owner owner = new Owner(List.of(new Repo("a/b", 2)));
    assertThat(Body.json(owner).text())
        .isEqualTo("{\"repos\":[{\"full_name\":\"a/b\",\"stars\":2}]}");
    assertThat(Body.json(owner).json(Owner.class)).isEqualTo(owner);
    assertThat(Body.json(new Account(7)).text()).isEqualTo("{\"id\":\"7\"}");
  }

  @Test
  void jackson3StillMapsEverythingElse() {
    Body body = Body.json(Map.of("day", Optional.of(LocalDate.of(2030, 1, 2))));
    assertThat(Body.json(body.json(tools.jackson.databind.JsonNode.class)).text())
        .isEqualTo("{\"day\":\"2030-01-02\"}");
  }

  @Test
  void aValueThatNeitherJacksonCanMapIsRefusedWithTheReasons() {
    Object tree3 = Body.text("{}").json(tools.jackson.databind.JsonNode.class);
    assertThatThrownBy(() -> Body.json(List.of(new Repo("a", 1), tree3)))
        .hasMessageContainingAll("Repo is written for Jackson 2", "for Jackson 3", "databind 2=2.");
    assertThatThrownBy(() -> Body.json(List.of(new Repo("a", 1), LocalDate.EPOCH)))
        .hasMessageContaining("jackson-datatype-jsr310");
  }

  @Test
  void jackson2KeepsTheRulesOfTheDefaultCodec() {
    assertThat(Body.text("{\"stars\":2.0,\"x\":1}").json(Repo.class)).isEqualTo(new Repo(null, 2));
    assertThatThrownBy(() -> Body.text("{\"stars\":2.5}").json(Repo.class))
        .isInstanceOf(BodyFormatException.class)
        .hasMessageContainingAll("2.5 is not a whole number", "line 1");
    assertThatThrownBy(() -> Body.text("{} {}").json(Repo.class))
        .isInstanceOf(BodyFormatException.class);
    assertThatThrownBy(() -> Body.text("[".repeat(100_000)).json(JsonNode.class))
        .isInstanceOf(LimitExceededException.class);
    String brackets = "\\\"" + "[".repeat(100_000);
    assertThat(Body.text('"' + brackets + '"').json(JsonNode.class).asText()).hasSize(100_001);
  }

  @ParameterizedTest
  @ValueSource(classes = {Person.class, PersonFor2.class, PersonBean.class})
  void aStrictReadingNamesWhatIsMissing(Class<?> type) {
    assertThat(Body.text("{\"error\":\"x\"}").json(type)).isNotNull();
    assertThatThrownBy(() -> strict("{'error':'x'}").json(type))
        .isInstanceOf(BodyFormatException.class)
        .hasMessageContainingAll("\"name\"", "\"age\"", type.getSimpleName())
        .hasMessageNotContainingAny("nick", "title");
    assertThatThrownBy(() -> strict("{'name':null,'age':1}").json(type))
        .hasMessageContaining("no value for \"name\" of");
    assertThatThrownBy(() -> strict("{'name':'a','age':1.5}").json(type))
        .hasMessageContaining("whole number");
    assertThat(strict("{'nom':'Ann','age':3,'more':{}}").json(type))
        .hasFieldOrPropertyWithValue("name", "Ann");
  }

  @Test
  void aStrictReadingReachesNestedPolymorphicAndUnwrappedObjects() {
    assertThatThrownBy(() -> strict("{'repos':[{'stars':1}]}").json(Owner.class))
        .hasMessageContaining("\"full_name\" of Repo");
    assertThatThrownBy(() -> strict("{'kind':'coin'}").json(Thing.class))
        .hasMessageContaining("\"worth\" of Coin");
    assertThat(strict("{'kind':'coin','worth':0.10000000000000000001}").json(Thing.class))
        .isEqualTo(new Coin(new BigDecimal("0.10000000000000000001")));
    assertThat(strict("{'id':'7','name':'Ann','age':3}").json(Flat.class).person.age).isEqualTo(3);
    assertThatThrownBy(() -> strict("{'id':'7','age':3}").json(Flat.class))
        .hasMessageContaining("\"name\" of PersonBean");
  }
}
