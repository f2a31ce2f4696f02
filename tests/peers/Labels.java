// Uses Java WebGraph's labelled graphs for java_test.py.
//
//   Labels print BASE            prints "source target code" for each arc, by a scan and by random access alike
//   Labels store TEXT BASE       stores such lines as BASE and BASE-labelled, in gamma, and as BASE-fixed
import it.unimi.dsi.webgraph.BVGraph;
import it.unimi.dsi.webgraph.examples.IntegerTriplesArcLabelledImmutableGraph;
import it.unimi.dsi.webgraph.labelling.*;
import java.nio.file.*;
import java.util.Arrays;

public class Labels {
    static String list(int node, ArcLabelledNodeIterator.LabelledArcIterator arcs) {
        StringBuilder text = new StringBuilder();
        for (int target; (target = arcs.nextInt()) != -1;) {
            Label label = arcs.label();
            long code = 0;
            if (label.get() instanceof int[]) {
                int width = Integer.parseInt(label.toSpec().replaceAll(".*,|\\)", ""));
                for (int part : (int[])label.get())
                    code = code << width | part;
            } else {
                code = label.getInt();
            }
            text.append("arc " + node + " " + target + " " + Long.toUnsignedString(code) + "\n");
        }
        return text.toString();
    }

    static void print(String base) throws Exception {
        ArcLabelledImmutableGraph graph = ArcLabelledImmutableGraph.load(base);
        for (ArcLabelledNodeIterator nodes = ArcLabelledImmutableGraph.loadOffline(base).nodeIterator(); nodes.hasNext();) {
            int node = nodes.nextInt();
            String scanned = list(node, nodes.successors());
            if (!scanned.equals(list(node, graph.successors(node))))
                throw new IllegalStateException("random access differs from the scan at node " + node);
            System.out.print(scanned);
        }
    }

    static void store(String text, String base) throws Exception {
        int[][] arcs = Files.lines(Path.of(text))
                           .map(line -> Arrays.stream(line.split(" ")).mapToInt(Integer::parseInt).toArray())
                           .toArray(int[][] ::new);
        ArcLabelledImmutableGraph graph = new IntegerTriplesArcLabelledImmutableGraph(arcs);
        String name = Path.of(base).getFileName().toString();
        BVGraph.store(graph, base);
        BitStreamArcLabelledImmutableGraph.store(graph, base + "-labelled", name);
        ArcLabelledImmutableGraph fixed =
            new ArcRelabelledImmutableGraph(ArcLabelledImmutableGraph.load(base + "-labelled"), new FixedWidthIntLabel("length", 12),
                                            ArcRelabelledImmutableGraph.INT_LABEL_CONVERSION_STRATEGY);
        BitStreamArcLabelledImmutableGraph.store(fixed, base + "-fixed", name);
    }

    public static void main(String[] arguments) throws Exception {
        if (arguments[0].equals("print"))
            print(arguments[1]);
        else
            store(arguments[1], arguments[2]);
    }
}
