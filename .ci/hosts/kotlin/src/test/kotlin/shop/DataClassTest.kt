package shop

import dev.understudy.http.Body
import dev.understudy.http.JsonCodec
import dev.understudy.http.JsonType
import org.assertj.core.api.Assertions.assertThat
import org.assertj.core.api.Assertions.assertThatThrownBy
import org.junit.jupiter.api.Test

data class Crate(val label: String, val weight: Int, val note: String?, val isSealed: Boolean = true)

class DataClassTest {
  @Test
  fun dataClassesGoThereAndBack() {
    val crates = listOf(Crate("tea", 2, null, false))
    assertThat(Body.json(crates).text()).contains("\"isSealed\":false")
    assertThat(Body.json(crates).json(object : JsonType<List<Crate>>() {})).isEqualTo(crates)
  }

  @Test
  fun aStrictReadingExemptsNullablesAndDefaults() {
    fun read(json: String) = Body.text(json).withJsonCodec(JsonCodec.strict()).json(Crate::class.java)
    assertThat(read("""{"label": "tea", "weight": 2}""")).isEqualTo(Crate("tea", 2, null))
    assertThatThrownBy { read("""{"label": "tea"}""") }.hasMessageContaining("\"weight\" of Crate")
  }
}
