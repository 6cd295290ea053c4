package dev.understudy.http.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.charset.Charset;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** The one place that parses XML: it loads no external entity or DTD, and bounds the nesting. */
public final class XmlParser {
  private XmlParser() {}

  /** Parses bytes by their byte order mark, else {@code declared}, else their XML declaration. */
  public static Document parse(byte[] bytes, @Nullable Charset declared, Limits limits) {
    if (declared != null || TextDecoding.markedCharset(bytes).isPresent()) {
      return parse(TextDecoding.decode(bytes, declared == null ? UTF_8 : declared), limits);
    }
    return parse(new InputSource(new ByteArrayInputStream(bytes)), limits);
  }

  public static Document parse(String text, Limits limits) {
    return parse(new InputSource(new StringReader(text)), limits);
  }

  private static Document parse(InputSource source, Limits limits) {
    try {
      DocumentBuilder builder = factory(limits).newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      return builder.parse(source);
    } catch (SAXParseException e) {
      if (String.valueOf(e.getMessage()).contains("JAXP00010006")) {
        throw new LimitExceededException(Limit.NESTING, limits, "The XML");
      }
      throw new BodyFormatException(
          "The XML is malformed (line "
              + e.getLineNumber()
              + ", column "
              + e.getColumnNumber()
              + "): "
              + e.getMessage(),
          e);
    } catch (SAXException | IOException e) {
      throw new BodyFormatException("The XML is malformed: " + e.getMessage(), e);
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }

  /** A namespace-aware factory with this class's guards, for libraries that parse by themselves. */
  public static DocumentBuilderFactory factory(Limits limits) {
    DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
    try {
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://xml.org/sax/features/external-general-entities", false);
      factory.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
      factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
    factory.setAttribute("jdk.xml.maxElementDepth", Long.toString(limits.get(Limit.NESTING)));
    factory.setAttribute(
        "jdk.xml.totalEntitySizeLimit", Long.toString(limits.get(Limit.DECOMPRESSED_BODY) / 4 + 1));
    return factory;
  }

  /** The document in UTF-8, whatever encoding it was read from. */
  public static byte[] write(Document document) {
    StringWriter text = new StringWriter();
    try {
      Transformer transformer = TransformerFactory.newDefaultInstance().newTransformer();
      transformer.setOutputProperty(OutputKeys.METHOD, "xml");
      transformer.setOutputProperty(OutputKeys.OMIT_XML_DECLARATION, "yes");
      transformer.transform(new DOMSource(document), new StreamResult(text));
    } catch (TransformerException e) {
      throw new IllegalArgumentException(
          "The document cannot be written as XML: " + e.getMessage(), e);
    }
    return ("<?xml version=\"1.0\" encoding=\"UTF-8\"?>" + text).getBytes(UTF_8);
  }
}
