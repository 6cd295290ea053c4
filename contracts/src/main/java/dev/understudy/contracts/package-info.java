/**
 * Stands in for a service from its OpenAPI or WSDL document, and checks calls and stubs against it.
 */
@NullMarked
package dev.understudy.contracts;

import org.jspecify.annotations.NullMarked;
