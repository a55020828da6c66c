// LEMON's minimum-cost flow solvers behind one C function, from arrays in memory to the flows.
// Needs LEMON's headers: on Debian, liblemon-dev.
#include <cstdint>
#include <string>

#include <lemon/cost_scaling.h>
#include <lemon/cycle_canceling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

using Graph = lemon::SmartDigraph;
using Number = std::int64_t;

// Lets LEMON read an array in place, as a map over nodes or arcs.
template <typename Item>
struct ArrayMap {
  using Key = Item;
  using Value = Number;
  const Number* values;
  Number operator[](Item item) const { return values[Graph::id(item)]; }
};

// Writes the optimal flow, or returns false if there is none.
extern "C" bool solve(const char* algorithm, int nodes, int arcs, const Number* tail,
                      const Number* head, const Number* cost, const Number* lower,
                      const Number* capacity, const Number* supply, Number* flow) {
  Graph graph;
  graph.reserveNode(nodes);
  graph.reserveArc(arcs);
  for (int node = 0; node < nodes; ++node) graph.addNode();
  for (int arc = 0; arc < arcs; ++arc)
    graph.addArc(Graph::nodeFromId(tail[arc]), Graph::nodeFromId(head[arc]));

  auto run = [&](auto solver, auto... variant) {
    using Arcs = ArrayMap<Graph::Arc>;
    if (lower) solver.lowerMap(Arcs{lower});
    solver.upperMap(Arcs{capacity}).costMap(Arcs{cost}).supplyMap(ArrayMap<Graph::Node>{supply});
    if (solver.run(variant...) != solver.OPTIMAL) return false;
    for (int arc = 0; arc < arcs; ++arc) flow[arc] = solver.flow(Graph::arcFromId(arc));
    return true;
  };
  using Canceling = lemon::CycleCanceling<Graph, Number>;
  const std::string name = algorithm;
  if (name == "simplex") return run(lemon::NetworkSimplex<Graph, Number>(graph));
  if (name == "scaling") return run(lemon::CostScaling<Graph, Number>(graph));
  if (name == "ct") return run(Canceling(graph), Canceling::CANCEL_AND_TIGHTEN);
  return run(Canceling(graph), Canceling::MINIMUM_MEAN_CYCLE_CANCELING);
}
