package dev.etx.cli.internal.admin;

import dev.etx.cli.internal.options.CliExtension;
import dev.etx.cli.internal.options.ServerOption;
import dev.etx.client.internal.http.RequestSyntax;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say which cluster to look at, and with which token. */
@SuppressWarnings("NullAway.Init")
final class AdminOptions {
  @Mixin private ServerOption servers;

  @Option(
      names = "--token",
      paramLabel = "TOKEN",
      description =
          "The servers' etx.admin-token. Default: ETX_ADMIN_TOKEN, which others cannot read in the "
              + "list of processes, or in a checkout that of the cluster that 'etx up' started.")
  private @Nullable String token;

  AdminClient client() throws IOException {
    List<URI> urls = servers.urls().stream().map(RequestSyntax::checkServer).toList();
    String secret = token(urls).strip();
    if (!secret.matches("[!-~]+")) {
      throw new IllegalArgumentException(
          "The token is blank, or holds a space or a character outside ASCII. Give the servers' etx.admin-token.");
    }
    return new AdminClient(urls, secret);
  }

  private String token(List<URI> urls) throws IOException {
    String given = token != null ? token : System.getenv("ETX_ADMIN_TOKEN");
    if (given != null) {
      return given;
    }
    Optional<CliExtension> checkout = CliExtension.find();
    Optional<String> local =
        checkout.isEmpty()
            ? Optional.empty()
            : checkout.get().localToken(urls.stream().map(URI::toString).toList());
    return local.orElseThrow(
        () ->
            new IllegalStateException(
                "No token is known. Set ETX_ADMIN_TOKEN to the servers' etx.admin-token, or give --token."));
  }
}
