/** What the readers of OpenAPI and WSDL have in common. */
@NullMarked
package dev.understudy.contracts.internal.model;

import org.jspecify.annotations.NullMarked;
