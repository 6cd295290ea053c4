/** The JSON Schemas of an OpenAPI document: reading them, checking values, and making values. */
@NullMarked
package dev.understudy.contracts.internal.schema;

import org.jspecify.annotations.NullMarked;
