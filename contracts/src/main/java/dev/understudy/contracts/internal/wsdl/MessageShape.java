package dev.understudy.contracts.internal.wsdl;

import java.util.Map;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * What a request, an answer or a fault holds.
 *
 * @param name the name of the input, output or fault
 * @param action its WS-Addressing action
 * @param content a generated global element whose children are the message's parts
 * @param wrapper the element around the parts, in RPC style
 * @param root the first element in the body, if there is one
 * @param headers for each declared SOAP header, the generated element that holds it
 */
record MessageShape(
    String name,
    String action,
    QName content,
    @Nullable QName wrapper,
    @Nullable QName root,
    Map<QName, QName> headers) {}
