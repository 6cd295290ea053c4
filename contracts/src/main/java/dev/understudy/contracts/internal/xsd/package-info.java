/** Reads XML schemas, validates against them, and makes samples of them. */
@NullMarked
package dev.understudy.contracts.internal.xsd;

import org.jspecify.annotations.NullMarked;
