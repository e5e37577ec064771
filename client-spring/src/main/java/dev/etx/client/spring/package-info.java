/** The SDK's keys and retries for Spring's RestClient and HTTP interface clients. */
@NullMarked
package dev.etx.client.spring;

import org.jspecify.annotations.NullMarked;
