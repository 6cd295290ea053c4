package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import jakarta.validation.Valid;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class BindingTest {
  record Line(@NotBlank String item, @Min(1) int count) {}

  record Order(
      @Email String email,
      @Valid Line first,
      List<@Valid Line> lines,
      List<@Size(max = 3) String> tags) {}

  record Kinds(
      long id,
      boolean box,
      BigDecimal price,
      DayOfWeek day,
      LocalDate date,
      LocalTime time,
      UUID key,
      Optional<Integer> page,
      @Nullable Double weight,
      Set<Integer> numbers,
      Optional<Line> line) {}

  record Span(int from, int to) {
    Span {
      if (from > to) {
        throw new IllegalArgumentException("ends before it starts");
      }
    }
  }

  record Profile(String name, Optional<Part> photo) {}

  record Tree(Optional<Tree> next) {}

  record Odd(Thread thread) {}

  private static Response post(Action action, Body body) {
    return Client.of(action.toHandler()).url("http://localhost/").post(body).join();
  }

  @Test
  void convertsEachKindOfComponent() {
    UUID key = UUID.randomUUID();
    Request request =
        Request.get(
            "/?id=+7&price=1.50&day=monday&date=2030-01-02&time=10:15&page=&numbers[]=2&numbers[]=1&numbers[5]=9&other=x&key="
                + key);
    assertThat(Binding.query(request, Kinds.class).value())
        .isEqualTo(
            new Kinds(
                7,
                false,
                new BigDecimal("1.50"),
                DayOfWeek.MONDAY,
                LocalDate.of(2030, 1, 2),
                LocalTime.of(10, 15),
                key,
                Optional.empty(),
                null,
                Set.of(1, 2, 9),
                Optional.empty()));
  }

  @Test
  void reportsEveryFieldThatCannotBeConvertedOrIsMissing() {
    Binding<Kinds> binding =
        Binding.of(
            Form.parse(
                "id=x&box=maybe&price=1e999999999&day=never&date=2030-02-30&time=noon&page=1.5&weight=NaN&numbers=a"),
            Kinds.class);
    assertThat(binding.errors())
        .containsOnlyKeys(
            "id", "box", "price", "day", "date", "time", "key", "page", "weight", "numbers");
    assertThat(binding.errors("id")).containsExactly("must be a whole number");
    assertThat(binding.errors("key")).containsExactly("is required");
    assertThat(binding.errors("day").get(0)).startsWith("must be one of MONDAY, ");
    assertThat(binding.input("time")).isEqualTo("noon");
    assertThatThrownBy(binding::value)
        .isInstanceOf(StatusException.class)
        .hasMessageContaining("id: must be a whole number");
  }

  @Test
  void bindsNestedRecordsAndListsInTheOrderOfTheirIndexes() {
    Form form =
        Form.of(
            "email",
            "a@b.test",
            "first.item",
            "f",
            "first.count",
            "1",
            "lines[999999999].item",
            "z",
            "lines[999999999].count",
            "3",
            "lines[2].item",
            "y",
            "lines[2].count",
            "2",
            "tags",
            "a",
            "tags",
            "b");
    assertThat(Binding.of(form, Order.class).value())
        .isEqualTo(
            new Order(
                "a@b.test",
                new Line("f", 1),
                List.of(new Line("y", 2), new Line("z", 3)),
                List.of("a", "b")));
  }

  @Test
  void constraintsAndConversionsReportSideBySide() {
    Binding<Order> binding =
        Binding.of(
            Form.of(
                "email",
                "nobody",
                "first.count",
                "many",
                "lines[0].item",
                "x",
                "lines[0].count",
                "0",
                "tags",
                "long one"),
            Order.class);
    assertThat(binding.errors())
        .containsOnlyKeys("email", "first.item", "first.count", "lines[0].count", "tags[0]");
    assertThat(binding.errors("first.count")).containsExactly("must be a whole number");
    assertThat(binding.errors("first.item")).hasSize(1).doesNotContain("is required");
  }

  @Test
  void anErrorInAListKeepsTheIndexThatWasSent() {
    Form form =
        Form.of(
            "email",
            "",
            "first.item",
            "f",
            "first.count",
            "1",
            "lines[7].item",
            " ",
            "lines[7].count",
            "many");
    assertThat(Binding.of(form, Order.class).errors())
        .containsOnlyKeys("lines[7].item", "lines[7].count");
  }

  @Test
  void aConstructorOrTheRouteCanRefuseTheWhole() {
    assertThat(Binding.of(Form.parse("from=2&to=1"), Span.class).errors())
        .isEqualTo(Map.of("", List.of("ends before it starts")));
    assertThat(Binding.of(Form.parse("from=2&to=x"), Span.class).errors()).containsOnlyKeys("to");
    assertThat(
            Binding.of(Form.parse("from=1&to=2"), Span.class)
                .withError("to", "is taken")
                .errors("to"))
        .containsExactly("is taken");
  }

  @Test
  void bindsBodiesOfEachTypeAndRefusesOthers() {
    Action profile =
        request -> {
          Profile bound = Binding.form(request, Profile.class).value();
          return Response.ok(
              Body.text(bound.name() + bound.photo().map(part -> part.body().text()).orElse("")));
        };
    assertThat(post(profile, Body.form(Form.of("name", "é"))).body().text()).isEqualTo("é");
    assertThat(
            post(
                    profile,
                    Body.multipart(
                        Multipart.of(
                            Part.field("name", "é"), Part.file("photo", "p.png", Body.text("!")))))
                .body()
                .text())
        .isEqualTo("é!");
    assertThat(
            post(
                    profile,
                    Body.multipart(
                        Multipart.of(
                            Part.field("name", "é"), Part.file("photo", "", Body.empty()))))
                .body()
                .text())
        .isEqualTo("é");
    assertThat(post(profile, Body.empty()).body().text()).isEqualTo("name: is required\n");
    assertThat(post(profile, Body.json(1)).status()).isEqualTo(415);
    Action line =
        request -> Response.ok(Body.json(Binding.json(request, Line.class).errors().keySet()));
    assertThat(post(line, Body.json(new Line("x", 0))).body().text()).isEqualTo("[\"count\"]");
    assertThat(post(line, Body.text("{}")).status()).isEqualTo(415);
  }

  @Test
  void nestingIsBoundedAndAnUnknownTypeIsTheProgrammersFault() {
    assertThatThrownBy(() -> Binding.of(Form.of("next.".repeat(5000), "x"), Tree.class))
        .isInstanceOf(StatusException.class);
    assertThatThrownBy(() -> Binding.of(Form.empty(), Odd.class))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("java.lang.Thread");
  }

  record Stay(@NotNull(message = "is needed") LocalDate from, LocalDate to) {
    @AssertTrue(message = "must end after it starts")
    boolean isOrdered() {
      return from.isBefore(to);
    }
  }

  @Test
  void aRuleAboutSeveralFieldsNeedNotExpectOneToBeMissing() {
    assertThat(Binding.of(Form.of("to", "2030-01-01"), Stay.class).errors())
        .isEqualTo(Map.of("from", List.of("is needed")));
    assertThat(Binding.of(Form.of("from", "2030-01-01"), Stay.class).errors())
        .isEqualTo(Map.of("to", List.of("is required")));
    Request json = Request.of("POST", "/").withBody(Body.json(Map.of("to", "2030-01-01")));
    assertThat(Binding.json(json, Stay.class).errors())
        .isEqualTo(Map.of("from", List.of("is needed")));
    assertThat(Binding.of(Form.of("from", "2030-01-02", "to", "2030-01-01"), Stay.class).errors())
        .isEqualTo(Map.of("ordered", List.of("must end after it starts")));
  }
}
