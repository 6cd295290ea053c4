package dev.understudy.contracts.internal.openapi;

import java.util.List;

/**
 * One documented response.
 *
 * @param code a status, a range such as {@code 4XX}, or {@code DEFAULT}
 */
record ResponseSpec(String code, List<ParameterSpec> headers, List<ContentSpec> contents) {}
