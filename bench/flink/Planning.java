// Reads cases as JSON, and prints the warm milliseconds that Flink takes from each one's text to its physical plan.
import java.util.*;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.ObjectMapper;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.internal.TableEnvironmentImpl;
import org.apache.flink.table.operations.*;
import org.apache.flink.table.operations.command.SetOperation;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.operations.PlannerQueryOperation;
import org.apache.flink.table.planner.utils.JavaScalaConversionUtil;

public class Planning {
  /** Whichever comes first ends the warm-up. */
  static final int WARM_UP_PLANS = 2000;
  static final long WARM_UP_NANOS = 60_000_000_000L;
  static final int ROUNDS = 5;

  record Case(String name, PlannerBase planner, String sql) {
    /** Parses, validates and optimizes. It makes no execution plan, and generates no code. */
    double plan() {
      long start = System.nanoTime();
      Operation parsed = planner.getParser().parse(sql).get(0);
      List<? extends Operation> roots = parsed instanceof StatementSetOperation set ? set.getOperations() : List.of(parsed);
      planner.beforeTranslation();
      var trees = roots.stream()
          .map(root -> root instanceof PlannerQueryOperation query
              ? query.getCalciteTree()
              : planner.translateToRel((ModifyOperation) root))
          .toList();
      planner.optimize(JavaScalaConversionUtil.toScala(trees));
      planner.afterTranslation();
      return (System.nanoTime() - start) / 1e6;
    }
  }

  static Case prepare(JsonNode given) {
    boolean isBatch = given.get("mode").asText().equals("batch");
    var env = (TableEnvironmentImpl) TableEnvironment.create(
        isBatch ? EnvironmentSettings.inBatchMode() : EnvironmentSettings.inStreamingMode());
    for (JsonNode statement : given.get("setup")) {
      Operation parsed = env.getParser().parse(statement.asText()).get(0);
      if (parsed instanceof SetOperation set) env.getConfig().set(set.getKey().get(), set.getValue().get());
      else if (!(parsed instanceof ModifyOperation)) env.executeInternal(parsed);
    }
    return new Case(given.get("name").asText(), (PlannerBase) env.getPlanner(), given.get("sql").asText());
  }

  public static void main(String[] arguments) throws Exception {
    var json = new ObjectMapper();
    var cases = new ArrayList<Case>();
    for (JsonNode given : json.readTree(System.in)) {
      try {
        Case prepared = prepare(given);
        prepared.plan();
        cases.add(prepared);
      } catch (RuntimeException | AssertionError refusal) {
        System.err.println("Flink refuses " + given.get("name").asText());
      }
    }
    long start = System.nanoTime();
    for (int i = 0; !cases.isEmpty() && i < WARM_UP_PLANS && System.nanoTime() - start < WARM_UP_NANOS; i++)
      cases.get(i % cases.size()).plan();

    double[][] times = new double[cases.size()][ROUNDS];
    for (int round = 0; round < ROUNDS; round++)
      for (int i = 0; i < cases.size(); i++) times[i][round] = cases.get(i).plan();
    var medians = new LinkedHashMap<String, Double>();
    for (int i = 0; i < cases.size(); i++) {
      Arrays.sort(times[i]);
      medians.put(cases.get(i).name(), times[i][ROUNDS / 2]);
    }
    System.out.println(json.writeValueAsString(medians));
    System.exit(0);
  }
}
