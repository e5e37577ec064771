package dev.etx.bench.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringReader;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.xml.sax.InputSource;

class ReportTest {
  private final BenchmarkReport report = new BenchmarkReport("cores < 3 & more");

  @Test
  void aRatioIsTheMedianOfItsRoundsRatios() {
    RoundSamples ratio =
        new RoundSamples(List.of(1.0, 8.0, 3.0, 8.0))
            .over(new RoundSamples(List.of(1.0, 2.0, 1.0, 4.0)));
    report.add(ReportPanel.HEADLINE, "A ratio", "ratio", ratio);

    assertThat(report.toJson()).startsWith("{\"ratio\":2.5,\"spread\":{\"ratio\":[1.0,4.0]}");
  }

  @Test
  void theChartIsWellFormedAndItsBarsAreToScale() throws Exception {
    report.add(ReportPanel.ONE_DATABASE, "Key table", "rival", RoundSamples.of(1));
    report.add(ReportPanel.ONE_DATABASE, "Etx", "etx", RoundSamples.of(3));

    var boxes =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new InputSource(new StringReader(report.toSvg())))
            .getElementsByTagName("rect");

    assertThat(boxes.item(1).getAttributes().getNamedItem("width").getNodeValue())
        .isEqualTo("150.0");
    assertThat(boxes.item(2).getAttributes().getNamedItem("width").getNodeValue())
        .isEqualTo("450.0");
  }
}
