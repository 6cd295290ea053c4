package dev.understudy.contracts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Response;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.SchemaFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** Each generated answer is judged by a validator that reads the schema as it was written. */
class XmlSamplesTest {
  @TempDir Path folder;

  private static String restricted(String base, String facets) {
    return "<element name='v' minOccurs='3' maxOccurs='3'><simpleType><restriction base='"
        + base
        + "'>"
        + facets.replaceAll("(\\w+)=(\\S+)", "<$1 value='$2'/>")
        + "</restriction></simpleType></element>";
  }

  private Element answer(String content, String globals) throws Exception {
    String schema =
        """
        <schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">
          <element name="in" type="string"/>
          <element name="out"><complexType><sequence>%s</sequence></complexType></element>%s
        </schema>"""
            .formatted(content, globals);
    Path file = Files.writeString(folder.resolve("t.wsdl"), SoapCalls.wsdl(schema));
    Response answer = SoapCalls.post(SoapCalls.serving(file), "/t", "<t:in xmlns:t='urn:t'/>");
    assertThat(answer.status()).isEqualTo(200);
    Node out = answer.body().xml().getElementsByTagNameNS("urn:t", "out").item(0);
    SchemaFactory.newDefaultInstance()
        .newSchema(new StreamSource(new StringReader(schema)))
        .newValidator()
        .validate(new DOMSource(out));
    assertThat(
            SoapCalls.post(SoapCalls.serving(file), "/t", "<t:in xmlns:t='urn:t'/>").body().text())
        .isEqualTo(answer.body().text());
    return (Element) out;
  }

  @Test
  void everyBuiltInTypeHasAValidSample() throws Exception {
    String types =
        "string normalizedString token language Name NCName NMTOKEN NMTOKENS ID QName anyURI boolean"
            + " base64Binary hexBinary decimal float double integer long int short byte unsignedLong"
            + " unsignedInt unsignedShort unsignedByte positiveInteger negativeInteger"
            + " nonNegativeInteger nonPositiveInteger dateTime date time duration gYear gYearMonth"
            + " gMonth gMonthDay gDay anyType anySimpleType";
    List<String> elements =
        Stream.of(types.split(" "))
            .map(
                type ->
                    "<element name='"
                        + type
                        + "Id' type='"
                        + type
                        + "' minOccurs='2' maxOccurs='2'/>")
            .toList();
    assertThat(answer(String.join("", elements), "").getChildNodes().getLength())
        .isEqualTo(2 * elements.size());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
      string; length=3
      string; minLength=40 maxLength=41
      token; maxLength=7
      string; pattern=[A-Z]{2}\\d{2}[A-Z0-9]{11,30} maxLength=18
      string; pattern=\\i\\c*
      string; pattern=[a-z-[aeiou]]{3}
      string; pattern=\\p{Lu}\\p{Ll}+
      string; pattern=^\\d$
      string; pattern=a+ pattern=b+ minLength=12
      string; enumeration=a enumeration=bb minLength=2
      int; minExclusive=5000 maxExclusive=5002
      int; maxInclusive=-10
      int; pattern=9\\d{3}
      decimal; minExclusive=0 maxExclusive=0.01
      decimal; totalDigits=1 fractionDigits=0
      double; minInclusive=1E6
      date; maxExclusive=1990-01-01
      dateTime; minExclusive=2090-01-01T00:00:00Z
      duration; minInclusive=P1Y
      hexBinary; length=16
      base64Binary; minLength=20
      anyURI; maxLength=12
      """)
  void samplesKeepToFacets(String base, String facets) throws Exception {
    assertThat(answer(restricted(base, facets), "").getChildNodes().getLength()).isEqualTo(3);
  }

  @Test
  void structuresAreFilledAndRecursionEnds() throws Exception {
    Element out =
        answer(
            """
            <element name="shape" type="t:Shape"/>
            <element ref="t:vehicle"/>
            <element name="tree" type="t:Tree"/>
            <element name="chain" type="t:Chain"/>
            <element name="price" type="t:Price"/>
            <element name="sizes"><simpleType><restriction><simpleType><list itemType="int"/></simpleType>
              <minLength value="3"/></restriction></simpleType></element>
            <element name="either"><simpleType><union memberTypes="date int"/></simpleType></element>
            <element name="kind" type="string" fixed="only"/>
            <element name="never" type="string" minOccurs="0" maxOccurs="0"/>
            <group ref="t:Contact"/>
            <any namespace="##other"/>""",
            """
            <complexType name="Shape" abstract="true">
              <sequence><element name="color" type="string"/></sequence>
              <attributeGroup ref="t:Marks"/>
            </complexType>
            <attributeGroup name="Marks">
              <attribute name="id" type="ID" use="required"/><attribute name="next" type="IDREF"/>
              <attribute ref="t:version" fixed="2"/>
            </attributeGroup>
            <attribute name="version" type="int"/>
            <complexType name="Circle"><complexContent><extension base="t:Shape">
              <sequence><element name="radius" type="double" form="qualified"/></sequence>
            </extension></complexContent></complexType>
            <element name="vehicle" abstract="true" type="int"/>
            <element name="bicycle" substitutionGroup="t:vehicle"/>
            <complexType name="Tree"><choice>
              <element name="branch" type="t:Tree"/><element name="leaf" type="boolean"/>
            </choice></complexType>
            <complexType name="Chain">
              <sequence><element name="rest" type="t:Chain" nillable="true"/></sequence>
            </complexType>
            <complexType name="Price"><simpleContent><extension base="decimal">
              <attribute name="currency" type="string"/>
            </extension></simpleContent></complexType>
            <group name="Contact">
              <sequence><element name="email" type="string" minOccurs="0"/></sequence>
            </group>""");
    Element price = (Element) out.getElementsByTagName("price").item(0);
    assertThat(price.getTextContent() + " " + price.getAttribute("currency"))
        .isEqualTo("19.99 USD");
    assertThat(out.getElementsByTagName("email").item(0).getTextContent()).endsWith("@example.com");
  }

  @Test
  void typesThatAllReferToEachOtherGiveASmallAnswer() throws Exception {
    StringBuilder fields = new StringBuilder();
    StringBuilder types = new StringBuilder();
    for (int i = 0; i < 30; i++) {
      fields.append("<element name='f" + i + "' type='t:T" + i + "' minOccurs='0'/>");
    }
    for (int i = 0; i < 30; i++) {
      types.append(
          "<complexType name='T" + i + "'><sequence>" + fields + "</sequence></complexType>");
    }
    assertThat(answer(fields.toString(), types.toString()).getElementsByTagName("*").getLength())
        .isBetween(8, 1000);
  }
}
