/** Reads WSDL 1.1, and answers and checks SOAP calls by it. */
@NullMarked
package dev.understudy.contracts.internal.wsdl;

import org.jspecify.annotations.NullMarked;
