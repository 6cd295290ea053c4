package dev.understudy.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;

class XmlTextBodyTest {
  @Test
  void isUtf8WithoutADeclaration() {
    Body body = Body.xml("<a encoding='ascii'>é</a>");

    assertThat(body.contentType()).hasValue("application/xml; charset=utf-8");
    assertThat(body.text()).isEqualTo("<a encoding='ascii'>é</a>");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "ISO-8859-1", "windows-1252", "UTF-16"})
  void readsTheSameByItsHeaderAndByItsDeclaration(String encoding) throws Exception {
    Body body = Body.xml("<?xml version='1.0' encoding='" + encoding + "'?><a>é</a>");
    Document fromBytes =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(body.bytes()));

    assertThat(fromBytes.getDocumentElement().getTextContent()).isEqualTo("é");
    assertThat(body.text()).endsWith("<a>é</a>");
  }

  @ParameterizedTest
  @ValueSource(strings = {"US-ASCII", "no-such"})
  void refusesAnEncodingThatWouldLoseText(String encoding) {
    assertThatThrownBy(() -> Body.xml("<?xml version='1.0' encoding='" + encoding + "'?><a>é</a>"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(encoding);
  }
}
