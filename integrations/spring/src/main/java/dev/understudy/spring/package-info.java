/**
 * Makes {@code @WithStubs(setting = ...)} set a property in a Spring test. Spring and JUnit find
 * these classes by themselves.
 */
@NullMarked
package dev.understudy.spring;

import org.jspecify.annotations.NullMarked;
