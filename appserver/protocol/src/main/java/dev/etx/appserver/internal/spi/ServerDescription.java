package dev.etx.appserver.internal.spi;

import java.util.List;

/**
 * What a backend or a plugin may know of the server that it runs in.
 *
 * @param members the names of all members, or none if servers come and go
 * @param home the home of every request, unless the application resolves homes
 */
public record ServerDescription(
    String cluster,
    String member,
    RegisterMode mode,
    List<String> members,
    List<String> databases,
    String home) {}
