package dev.etx.demo.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Programs;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;

/** Headless Chromium on the dashboard. Its screenshots go to target/screenshots. */
final class Browser implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final ChromeDriver driver;

  Browser() {
    var options =
        new ChromeOptions()
            .setBinary(program("chromium"))
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync");
    if (Programs.runningAsRoot()) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of("browser", "WARNING"));
    var service = new ChromeDriverService.Builder().usingDriverExecutable(program("chromedriver"));
    driver = new ChromeDriver(service.build(), options);
  }

  private static File program(String name) {
    return Programs.find(name)
        .orElseThrow(() -> new AssertionError("Install chromium and chromium-driver: no " + name))
        .toFile();
  }

  void open(URI server, String token) {
    driver.get(server.toString().replace("://", "://anyone:" + token + "@") + "/etx/dashboard");
  }

  void emulate(int width, int height, String scheme) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    driver.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
  }

  WebElement element(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  /** Goes to whatever has the focus. */
  void type(CharSequence... keys) {
    driver.switchTo().activeElement().sendKeys(keys);
  }

  Object evaluate(String expression) {
    return driver.executeScript("return " + expression);
  }

  /** In one step, since the page replaces its elements as it goes. */
  List<String> each(String selector, String property) {
    String script = "return [...document.querySelectorAll(arguments[0])].map(e => e." + property;
    return ((List<?>) driver.executeScript(script + ")", selector))
        .stream().map(String::valueOf).toList();
  }

  String text(String selector) {
    return String.join("\n", each(selector, "innerText")).replaceAll("[\\t ]+", " ");
  }

  void awaitText(String selector, String... parts) {
    if (!Await.within(PATIENCE, () -> Arrays.stream(parts).allMatch(text(selector)::contains))) {
      assertThat(text(selector)).as("%s, with %s", text("body"), complaints()).contains(parts);
    }
  }

  /** Script errors, failed loads and breaches of the content security policy, since last asked. */
  List<String> complaints() {
    return driver.manage().logs().get("browser").getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  void screenshot(String name) throws IOException {
    Path folder = Files.createDirectories(Path.of("target", "screenshots"));
    Files.write(folder.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
  }

  @Override
  public void close() {
    driver.quit();
  }
}
