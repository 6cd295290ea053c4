/** OpenAPI 3 and Swagger 2: their operations, answers and checks. */
@NullMarked
package dev.understudy.contracts.internal.openapi;

import org.jspecify.annotations.NullMarked;
