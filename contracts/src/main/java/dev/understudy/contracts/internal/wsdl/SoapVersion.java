package dev.understudy.contracts.internal.wsdl;

import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** What differs between SOAP 1.1 and 1.2. */
enum SoapVersion {
  SOAP_11(
      "1.1",
      "http://schemas.xmlsoap.org/wsdl/soap/",
      "http://schemas.xmlsoap.org/soap/envelope/",
      "text/xml"),
  SOAP_12(
      "1.2",
      "http://schemas.xmlsoap.org/wsdl/soap12/",
      "http://www.w3.org/2003/05/soap-envelope",
      "application/soap+xml");

  final String number;
  final String bindingNamespace;
  final String envelopeNamespace;
  final String mediaType;

  SoapVersion(String number, String bindingNamespace, String envelopeNamespace, String mediaType) {
    this.number = number;
    this.bindingNamespace = bindingNamespace;
    this.envelopeNamespace = envelopeNamespace;
    this.mediaType = mediaType;
  }

  /** The version that a binding's or an envelope's namespace stands for. */
  static Optional<SoapVersion> of(@Nullable String namespace) {
    return Stream.of(values())
        .filter(
            version ->
                version.bindingNamespace.equals(namespace)
                    || version.envelopeNamespace.equals(namespace))
        .findFirst();
  }

  QName name(String local) {
    return new QName(envelopeNamespace, local);
  }
}
