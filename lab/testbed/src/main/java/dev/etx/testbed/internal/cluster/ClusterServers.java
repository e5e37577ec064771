package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.etcd.EtcdCluster;
import dev.etx.testbed.internal.process.Workspace;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A cluster's servers, and how each is configured. */
final class ClusterServers {
  /** What every server is given. {@code overrides} yields the properties for a server's name. */
  record Recipe(
      List<String> program,
      List<TestDatabase> databases,
      @Nullable EtcdCluster etcd,
      boolean listed,
      Map<String, String> secrets,
      Function<String, Map<String, String>> overrides) {}

  private final Workspace workspace;
  private final ClusterNetwork links;
  private final Recipe recipe;
  private final Map<String, BankServer> servers = new LinkedHashMap<>();
  private final Map<String, Integer> peerPorts = new HashMap<>();

  ClusterServers(Workspace workspace, ClusterNetwork links, Recipe recipe, int count) {
    this.workspace = workspace;
    this.links = links;
    this.recipe = recipe;
    List<String> names =
        IntStream.range(0, count).mapToObj(i -> Character.toString('a' + i)).toList();
    names.forEach(name -> create(name, names));
  }

  Recipe recipe() {
    return recipe;
  }

  List<BankServer> servers() {
    return List.copyOf(servers.values());
  }

  /** The value of etx.members for one server, which reaches the others through its own links. */
  private String members(String self, Collection<String> members) {
    return members.stream()
        .sorted()
        .map(peer -> peer + "=" + Workspace.HOST + ":" + route(self, peer))
        .collect(Collectors.joining(","));
  }

  private int route(String self, String peer) {
    int port = peerPorts.computeIfAbsent(peer, absent -> workspace.reservePort());
    return peer.equals(self) ? port : links.route(self, peer, port);
  }

  private void create(String name, List<String> members) {
    var settings = new LinkedHashMap<String, String>();
    EtcdCluster etcd = recipe.etcd();
    if (etcd == null) {
      settings.put("etx.member", name);
      if (recipe.listed()) {
        settings.put("etx.members", members(name, members));
      }
    } else {
      settings.put("etx.registers", "etcd");
      settings.put("etx.etcd.endpoints", links.route(name, etcd));
    }
    settings.put("etx.home", "east");
    addDatabase(settings, name, "east", recipe.databases().get(0));
    addDatabase(settings, name, "west", recipe.databases().get(1));
    settings.putAll(recipe.overrides().apply(name));
    var server = new BankServer(name, workspace, recipe.program(), settings, recipe.secrets());
    servers.put(name, server);
  }

  private void addDatabase(
      Map<String, String> settings, String server, String role, TestDatabase database) {
    String url = database.urlThrough(links.route(server, database));
    settings.put("etx.databases." + role + ".url", url);
    settings.put("etx.databases." + role + ".username", database.user());
  }
}
