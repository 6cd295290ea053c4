package dev.understudy.contracts.internal.wsdl;

import dev.understudy.contracts.internal.xsd.Dom;
import dev.understudy.contracts.internal.xsd.XmlFile;
import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.text.XmlParser;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/**
 * Serves a contract's files with this server's address: the first as {@code ?wsdl}, and those that
 * it imports as {@code ?wsdl=N} or {@code ?xsd=N}. No other file can be named.
 */
record ServedFiles(List<XmlFile> files) {
  private static final Pattern QUERY = Pattern.compile("(?i)wsdl=?|(?:wsdl|xsd)=(\\d{1,6})");

  /** The path of a port's address, which is often only a placeholder. */
  static String path(String location) {
    String path = location.replaceFirst("^[^/]*//[^/]*", "").replaceFirst("(?s)[?#].*", "");
    return path.startsWith("/") ? path : "/";
  }

  Optional<Response> answer(Url url) {
    Matcher query = QUERY.matcher(url.query().orElse(""));
    if (!query.matches()) {
      return Optional.empty();
    }
    int number = query.group(1) == null ? 0 : Integer.parseInt(query.group(1));
    if (number >= files.size()) {
      return Optional.empty();
    }
    XmlFile file = files.get(number);
    Document document = file.parse();
    String origin = url.isAbsolute() ? url.origin() : "";
    for (Element element : Dom.descendants(document.getDocumentElement())) {
      if (element.getLocalName().equals("address") && element.hasAttribute("location")) {
        element.setAttribute("location", origin + path(element.getAttribute("location").strip()));
      } else if (isPortAddress(element)) {
        element.setTextContent(origin + path(element.getTextContent().strip()));
      } else if (element.getLocalName().matches("import|include|redefine")) {
        boolean wsdl = WsdlReader.WSDL.equals(element.getNamespaceURI());
        String attribute = wsdl ? "location" : "schemaLocation";
        int target = file.locate(element.getAttribute(attribute)).map(this::number).orElse(-1);
        if (target >= 0) {
          element.setAttribute(
              attribute, origin + url.path() + (wsdl ? "?wsdl=" : "?xsd=") + target);
        }
      }
    }
    return Optional.of(
        Response.ok(
            Body.wrap(XmlParser.write(document)).withContentType("text/xml; charset=utf-8")));
  }

  /** A port's address in WS-Addressing. Elsewhere, one names another service, such as an issuer. */
  private static boolean isPortAddress(Element element) {
    return element.getLocalName().equals("Address")
        && element.getParentNode() instanceof Element reference
        && reference.getLocalName().equals("EndpointReference")
        && reference.getParentNode() instanceof Element port
        && port.getLocalName().equals("port");
  }

  private int number(Path path) {
    return files.stream().map(file -> file.path().normalize()).toList().indexOf(path);
  }
}
