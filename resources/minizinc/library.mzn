% sacgui's solver library: the constraints that reach it whole.
% MiniZinc wants a file for each. A line with two percent signs starts one, and gives its name.
% sacgui/formats/flatzinc/library.py reads the predicates that have no body.
% Arguments have the names that they have in MiniZinc 2.10, which matches reified forms by them.

%% redefinitions-2.0.mzn
predicate bool_clause_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);
predicate array_int_maximum(var int: m, array[int] of var int: xs);
predicate array_int_minimum(var int: m, array[int] of var int: xs);
predicate array_float_maximum(var float: m, array[int] of var float: xs);
predicate array_float_minimum(var float: m, array[int] of var float: xs);

%% redefinitions-2.0.2.mzn
predicate symmetry_breaking_constraint(var bool: b) = b;
predicate redundant_constraint(var bool: b) = b;
predicate sacgui_element_int(var int: i, array[int] of var int: x, var int: y, int: first);
predicate array_var_int_element_nonshifted(var int: idx, array[int] of var int: xs, var int: y) =
  sacgui_element_int(idx, array1d(xs), y, min(index_set(xs)));
predicate sacgui_element_bool(var int: i, array[int] of var bool: x, var bool: y, int: first);
predicate array_var_bool_element_nonshifted(var int: idx, array[int] of var bool: xs, var bool: y) =
  sacgui_element_bool(idx, array1d(xs), y, min(index_set(xs)));
predicate array_var_float_element_nonshifted(var int: idx, array[int] of var float: xs,
  var float: y) =
  array_var_float_element(idx + 1 - min(index_set(xs)), array1d(xs), y);
predicate array_var_set_element_nonshifted(var int: idx, array[int] of var set of int: xs,
  var set of int: y) =
  array_var_set_element(idx + 1 - min(index_set(xs)), array1d(xs), y);

%% redefinitions-2.2.1.mzn
predicate int_pow_fixed(var int: x, int: y, var int: z);

%% redefinitions-2.5.2.mzn
predicate sacgui_element2d_int(var int: i, var int: j, array[int] of var int: x, var int: y,
  int: width, int: top, int: left);
predicate array_var_int_element2d_nonshifted(var int: idx1, var int: idx2,
  array[int, int] of var int: xs, var int: y) =
  sacgui_element2d_int(idx1, idx2, array1d(xs), y,
    card(index_set_2of2(xs)), min(index_set_1of2(xs)), min(index_set_2of2(xs)));
predicate sacgui_element2d_bool(var int: i, var int: j, array[int] of var bool: x, var bool: y,
  int: width, int: top, int: left);
predicate array_var_bool_element2d_nonshifted(var int: idx1, var int: idx2,
  array[int, int] of var bool: xs, var bool: y) =
  sacgui_element2d_bool(idx1, idx2, array1d(xs), y,
    card(index_set_2of2(xs)), min(index_set_1of2(xs)), min(index_set_2of2(xs)));
predicate array_var_float_element2d_nonshifted(var int: idx1, var int: idx2,
  array[int, int] of var float: xs, var float: y) =
  let { set of int: rows = index_set_1of2(xs); set of int: columns = index_set_2of2(xs) } in
  array_var_float_element((idx1 - min(rows)) * card(columns) + idx2 + 1 - min(columns), array1d(xs),
    y);
predicate array_var_set_element2d_nonshifted(var int: idx1, var int: idx2,
  array[int, int] of var set of int: xs, var set of int: y) =
  let { set of int: rows = index_set_1of2(xs); set of int: columns = index_set_2of2(xs) } in
  array_var_set_element((idx1 - min(rows)) * card(columns) + idx2 + 1 - min(columns), array1d(xs),
    y);

%% fzn_all_different_int.mzn
predicate fzn_all_different_int(array[int] of var int: xs);

%% fzn_alldifferent_except.mzn
predicate fzn_alldifferent_except(array[int] of var int: xs, set of int: except);

%% fzn_all_equal_int.mzn
predicate fzn_all_equal_int(array[int] of var int: xs);

%% fzn_among.mzn
predicate fzn_among(var int: n, array[int] of var int: xs, set of int: values);

%% fzn_nvalue.mzn
predicate fzn_nvalue(var int: n, array[int] of var int: xs);

%% fzn_count_eq.mzn
predicate fzn_count_eq(array[int] of var int: xs, var int: value, var int: n);

%% fzn_count_neq.mzn
predicate fzn_count_neq(array[int] of var int: xs, var int: value, var int: n);

%% fzn_count_lt.mzn
predicate fzn_count_lt(array[int] of var int: xs, var int: value, var int: n);

%% fzn_count_leq.mzn
predicate fzn_count_leq(array[int] of var int: xs, var int: value, var int: n);

%% fzn_count_gt.mzn
predicate fzn_count_gt(array[int] of var int: xs, var int: value, var int: n);

%% fzn_count_geq.mzn
predicate fzn_count_geq(array[int] of var int: xs, var int: value, var int: n);

%% fzn_at_least_int.mzn
include "fzn_count_leq.mzn";
predicate fzn_at_least_int(int: n, array[int] of var int: xs, int: value) =
  fzn_count_leq(xs, value, n);

%% fzn_at_most_int.mzn
include "fzn_count_geq.mzn";
predicate fzn_at_most_int(int: n, array[int] of var int: xs, int: value) =
  fzn_count_geq(xs, value, n);

%% fzn_exactly_int.mzn
include "fzn_count_eq.mzn";
predicate fzn_exactly_int(int: n, array[int] of var int: xs, int: value) =
  fzn_count_eq(xs, value, n);

%% fzn_global_cardinality.mzn
predicate fzn_global_cardinality(array[int] of var int: xs, array[int] of int: cover,
  array[int] of var int: count);

%% fzn_global_cardinality_low_up.mzn
predicate fzn_global_cardinality_low_up(array[int] of var int: xs, array[int] of int: cover,
  array[int] of int: lower_bound, array[int] of int: upper_bound);

%% fzn_global_cardinality_closed.mzn
predicate fzn_global_cardinality_closed(array[int] of var int: xs, array[int] of int: cover,
  array[int] of var int: count);

%% fzn_global_cardinality_low_up_closed.mzn
predicate fzn_global_cardinality_low_up_closed(array[int] of var int: xs, array[int] of int: cover,
  array[int] of int: lower_bound, array[int] of int: upper_bound);

%% fzn_increasing_int.mzn
predicate fzn_increasing_int(array[int] of var int: xs);

%% fzn_decreasing_int.mzn
predicate fzn_decreasing_int(array[int] of var int: xs);

%% fzn_strictly_increasing_int.mzn
predicate fzn_strictly_increasing_int(array[int] of var int: xs);

%% fzn_strictly_decreasing_int.mzn
predicate fzn_strictly_decreasing_int(array[int] of var int: xs);

%% fzn_lex_less_int.mzn
predicate fzn_lex_less_int(array[int] of var int: xs, array[int] of var int: ys);

%% fzn_lex_lesseq_int.mzn
predicate fzn_lex_lesseq_int(array[int] of var int: xs, array[int] of var int: ys);

%% sacgui_lex_chain_int.mzn
predicate sacgui_lex_chain_int(array[int] of var int: lists, int: size, int: strict);

%% fzn_lex_chain_less_int.mzn
include "sacgui_lex_chain_int.mzn";
predicate fzn_lex_chain_less_int(array[int, int] of var int: xs) =
  if length(xs) = 0 then card(index_set_2of2(xs)) < 2
  else sacgui_lex_chain_int([xs[i, j] | j in index_set_2of2(xs), i in index_set_1of2(xs)],
    card(index_set_1of2(xs)), 1) endif;

%% fzn_lex_chain_lesseq_int.mzn
include "sacgui_lex_chain_int.mzn";
predicate fzn_lex_chain_lesseq_int(array[int, int] of var int: xs) =
  if length(xs) = 0 then true
  else sacgui_lex_chain_int([xs[i, j] | j in index_set_2of2(xs), i in index_set_1of2(xs)],
    card(index_set_1of2(xs)), 0) endif;

%% fzn_member_int.mzn
predicate fzn_member_int(array[int] of var int: x, var int: y);

%% fzn_arg_max_int.mzn
predicate sacgui_arg_max_int(array[int] of var int: x, var int: i, int: first);
predicate fzn_maximum_arg_int(array[int] of var int: xs, var int: idx) =
  sacgui_arg_max_int(array1d(xs), idx, min(index_set(xs)));

%% fzn_arg_min_int.mzn
predicate sacgui_arg_min_int(array[int] of var int: x, var int: i, int: first);
predicate fzn_minimum_arg_int(array[int] of var int: xs, var int: idx) =
  sacgui_arg_min_int(array1d(xs), idx, min(index_set(xs)));

%% fzn_table_int.mzn
predicate sacgui_table_int(array[int] of var int: x, array[int] of int: rows);
predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: tuples) =
  if length(xs) = 0 then true else sacgui_table_int(xs, array1d(tuples)) endif;

%% fzn_increasing_bool.mzn
predicate fzn_increasing_bool(array[int] of var bool: xs);

%% fzn_decreasing_bool.mzn
predicate fzn_decreasing_bool(array[int] of var bool: xs);

%% fzn_strictly_increasing_bool.mzn
predicate fzn_strictly_increasing_bool(array[int] of var bool: xs);

%% fzn_strictly_decreasing_bool.mzn
predicate fzn_strictly_decreasing_bool(array[int] of var bool: xs);

%% fzn_lex_less_bool.mzn
predicate fzn_lex_less_bool(array[int] of var bool: xs, array[int] of var bool: ys);

%% fzn_lex_lesseq_bool.mzn
predicate fzn_lex_lesseq_bool(array[int] of var bool: xs, array[int] of var bool: ys);

%% sacgui_lex_chain_bool.mzn
predicate sacgui_lex_chain_bool(array[int] of var bool: lists, int: size, int: strict);

%% fzn_lex_chain_less_bool.mzn
include "sacgui_lex_chain_bool.mzn";
predicate fzn_lex_chain_less_bool(array[int, int] of var bool: xs) =
  if length(xs) = 0 then card(index_set_2of2(xs)) < 2
  else sacgui_lex_chain_bool([xs[i, j] | j in index_set_2of2(xs), i in index_set_1of2(xs)],
    card(index_set_1of2(xs)), 1) endif;

%% fzn_lex_chain_lesseq_bool.mzn
include "sacgui_lex_chain_bool.mzn";
predicate fzn_lex_chain_lesseq_bool(array[int, int] of var bool: xs) =
  if length(xs) = 0 then true
  else sacgui_lex_chain_bool([xs[i, j] | j in index_set_2of2(xs), i in index_set_1of2(xs)],
    card(index_set_1of2(xs)), 0) endif;

%% fzn_member_bool.mzn
predicate fzn_member_bool(array[int] of var bool: x, var bool: y);

%% fzn_arg_max_bool.mzn
predicate sacgui_arg_max_bool(array[int] of var bool: x, var int: i, int: first);
predicate fzn_maximum_arg_bool(array[int] of var bool: xs, var int: idx) =
  sacgui_arg_max_bool(array1d(xs), idx, min(index_set(xs)));

%% fzn_arg_min_bool.mzn
predicate sacgui_arg_min_bool(array[int] of var bool: x, var int: i, int: first);
predicate fzn_minimum_arg_bool(array[int] of var bool: xs, var int: idx) =
  sacgui_arg_min_bool(array1d(xs), idx, min(index_set(xs)));

%% fzn_table_bool.mzn
predicate sacgui_table_bool(array[int] of var bool: x, array[int] of bool: rows);
predicate fzn_table_bool(array[int] of var bool: xs, array[int, int] of bool: tuples) =
  if length(xs) = 0 then true else sacgui_table_bool(xs, array1d(tuples)) endif;

%% fzn_table_int_reif.mzn
predicate sacgui_table_int_reif(array[int] of var int: x, array[int] of int: rows, var bool: b);
predicate fzn_table_int_reif(array[int] of var int: xs, array[int, int] of int: tuples,
  var bool: b) =
  if length(xs) = 0 then b else sacgui_table_int_reif(xs, array1d(tuples), b) endif;

%% sacgui_precedence.mzn
predicate sacgui_precedence(array[int] of int: values, array[int] of var int: x);

%% fzn_value_precede_int.mzn
include "sacgui_precedence.mzn";
predicate fzn_value_precede_int(int: before, int: after, array[int] of var int: xs) =
  if before = after then forall(y in xs)(y != after) else sacgui_precedence([before, after], xs)
    endif;

%% fzn_value_precede_chain_int.mzn
include "fzn_value_precede_int.mzn";
predicate fzn_value_precede_chain_int(array[int] of int: order, array[int] of var int: xs) =
  if card(array2set(order)) = length(order) then sacgui_precedence(order, xs)
  else forall(i in index_set(order) where i - 1 in index_set(order))
    (fzn_value_precede_int(order[i - 1], order[i], xs)) endif;

%% fzn_seq_precede_chain_int.mzn
include "sacgui_precedence.mzn";
predicate fzn_seq_precede_chain_int(array[int] of var int: xs) =
  forall(y in xs where ub(y) > length(xs))(y <= length(xs)) /\
  if length(xs) = 0 then true
  else sacgui_precedence([v | v in 1..min(length(xs), ub_array(xs))], xs) endif;

%% fzn_inverse.mzn
predicate sacgui_inverse(array[int] of var int: f, array[int] of var int: g,
  int: f_first, int: g_first);
predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  if length(f) = 0 \/ length(invf) = 0 then length(f) = length(invf)
  else sacgui_inverse(f, invf, min(index_set(f)), min(index_set(invf))) endif;

%% fzn_circuit.mzn
predicate sacgui_circuit(array[int] of var int: x, int: first);
predicate fzn_circuit(array[int] of var int: xs) =
  if length(xs) = 0 then true else sacgui_circuit(xs, min(index_set(xs))) endif;

%% fzn_cumulative.mzn
predicate fzn_cumulative(array[int] of var int: start, array[int] of var int: duration,
  array[int] of var int: resource, var int: capacity);

%% fzn_disjunctive.mzn
predicate sacgui_disjunctive(array[int] of var int: s, array[int] of var int: d);
predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
  forall(y in duration where lb(y) < 0)(y >= 0) /\ sacgui_disjunctive(start, duration);

%% fzn_disjunctive_strict.mzn
predicate sacgui_disjunctive_strict(array[int] of var int: s, array[int] of var int: d);
predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
  forall(y in duration where lb(y) < 0)(y >= 0) /\ sacgui_disjunctive_strict(start, duration);

%% fzn_diffn.mzn
predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y,
  array[int] of var int: dx, array[int] of var int: dy);

%% fzn_diffn_nonstrict.mzn
predicate fzn_diffn_nonstrict(array[int] of var int: x, array[int] of var int: y,
  array[int] of var int: dx, array[int] of var int: dy);

%% sacgui_diffn_k.mzn
predicate sacgui_diffn_k(array[int] of var int: origins, array[int] of var int: sizes,
  int: dimensions, int: zero_ignored);

%% fzn_diffn_k.mzn
include "sacgui_diffn_k.mzn";
predicate fzn_diffn_k(array[int, int] of var int: box_posn,
  array[int, int] of var int: box_size) =
  if length(box_posn) = 0 then true
  else sacgui_diffn_k(array1d(box_posn), array1d(box_size), card(index_set_2of2(box_posn)), 0)
    endif;

%% fzn_diffn_nonstrict_k.mzn
include "sacgui_diffn_k.mzn";
predicate fzn_diffn_nonstrict_k(array[int, int] of var int: box_posn,
  array[int, int] of var int: box_size) =
  if length(box_posn) = 0 then true
  else sacgui_diffn_k(array1d(box_posn), array1d(box_size), card(index_set_2of2(box_posn)), 1)
    endif;

%% fzn_bin_packing.mzn
predicate fzn_bin_packing(int: capacity, array[int] of var int: bin, array[int] of int: weight);

%% fzn_bin_packing_capa.mzn
predicate sacgui_bin_packing_capa(array[int] of int: c, array[int] of var int: bin,
  array[int] of int: w, int: first);
predicate fzn_bin_packing_capa(array[int] of int: capacity, array[int] of var int: bin,
  array[int] of int: weight) =
  if length(capacity) = 0 then length(bin) = 0
  else sacgui_bin_packing_capa(capacity, bin, weight, min(index_set(capacity))) endif;

%% fzn_bin_packing_load.mzn
predicate sacgui_bin_packing_load(array[int] of var int: c, array[int] of var int: bin,
  array[int] of int: w, int: first);
predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin,
  array[int] of int: weight) =
  if length(load) = 0 then length(bin) = 0
  else sacgui_bin_packing_load(load, bin, weight, min(index_set(load))) endif;

%% fzn_knapsack.mzn
predicate sacgui_knapsack(array[int] of int: w, array[int] of int: p, array[int] of var int: x,
  var int: W, var int: P);
predicate fzn_knapsack(array[int] of int: weight, array[int] of int: profit,
  array[int] of var int: xs, var int: total_weight, var int: total_profit) =
  forall(y in array1d(xs) ++ [total_weight, total_profit] where lb(y) < 0)(y >= 0) /\
  sacgui_knapsack(weight, profit, xs, total_weight, total_profit);

%% sacgui_flow.mzn
predicate sacgui_flow(array[int] of int: arcs, array[int] of int: balance,
  array[int] of var int: flow);
predicate sacgui_flow_cost(array[int] of int: arcs, array[int] of int: balance,
  array[int] of var int: flow, array[int] of int: weight, var int: cost);
% sacgui numbers the nodes from the least that has an arc, so those beyond the arcs' are left out.
function array[int] of int: sacgui_balances(array[int, int] of int: arc,
  array[int] of int: balance) =
  [balance[v] | v in min(array1d(arc))..max(array1d(arc))];
test sacgui_rest_balanced(array[int, int] of int: arc, array[int] of int: balance) =
  forall(v in index_set(balance) diff array2set(array1d(arc)))(balance[v] = 0);

%% fzn_network_flow.mzn
include "sacgui_flow.mzn";
predicate fzn_network_flow(array[int, 1..2] of int: arcs, array[int] of int: balance,
  array[int] of var int: flow) =
  sacgui_rest_balanced(arcs, balance) /\
  if length(arcs) = 0 then true
  else sacgui_flow(array1d(arcs), sacgui_balances(arcs, balance), flow) endif;

%% fzn_network_flow_cost.mzn
include "sacgui_flow.mzn";
predicate fzn_network_flow_cost(array[int, 1..2] of int: arcs, array[int] of int: balance,
  array[int] of int: weight, array[int] of var int: flow, var int: total_cost) =
  sacgui_rest_balanced(arcs, balance) /\
  if length(arcs) = 0 then total_cost = 0
  else sacgui_flow_cost(array1d(arcs), sacgui_balances(arcs, balance), flow, weight, total_cost)
    endif;

%% sacgui_regular.mzn
% Each transition is a state, a value and the next state.
predicate sacgui_regular(array[int] of var int: x, array[int] of int: transitions,
  int: start, set of int: finals);

%% fzn_regular.mzn
include "sacgui_regular.mzn";
predicate fzn_regular(array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d,
  int: q0, set of int: F) =
  sacgui_regular(xs, [[q, v, r][k] | q in 1..Q, v in 1..S, r in {d[q, v]} diff {0}, k in 1..3], q0,
    F);

%% fzn_regular_set.mzn
include "sacgui_regular.mzn";
predicate fzn_regular(array[int] of var int: xs, int: Q, set of int: S,
  array[int, int] of int: d, int: q0, set of int: F) = fzn_regular_set(xs, Q, S, d, q0, F);
predicate fzn_regular_set(array[int] of var int: xs, int: Q, set of int: S,
  array[int, int] of int: d, int: q0, set of int: F) =
  sacgui_regular(xs, [[q, v, r][k] | q in 1..Q, v in S, r in {d[q, v]} diff {0}, k in 1..3], q0, F);

%% fzn_regular_nfa.mzn
include "sacgui_regular.mzn";
predicate fzn_regular_nfa(array[int] of var int: xs, int: Q, int: S,
  array[int, int] of set of int: d, int: q0, set of int: F) =
  sacgui_regular(xs, [[q, v, r][k] | q in 1..Q, v in 1..S, r in d[q, v] diff {0}, k in 1..3], q0,
    F);

%% fzn_regular_nfa_set.mzn
include "sacgui_regular.mzn";
predicate fzn_regular_nfa(array[int] of var int: xs, int: Q, set of int: S,
  array[int, int] of set of int: d, int: q0, set of int: F) =
  fzn_regular_nfa_set(xs, Q, S, d, q0, F);
predicate fzn_regular_nfa_set(array[int] of var int: xs, int: Q, set of int: S,
  array[int, int] of set of int: d, int: q0, set of int: F) =
  sacgui_regular(xs, [[q, v, r][k] | q in 1..Q, v in S, r in d[q, v] diff {0}, k in 1..3], q0, F);

%% fzn_mdd.mzn
include "sacgui_regular.mzn";
predicate fzn_mdd(array[int] of var int: xs, int: N, array[int] of int: level, int: E,
  array[int] of int: from, array[int] of set of int: label, array[int] of int: to) =
  sacgui_regular(xs, [[from[e], v, to[e]][k] | e in 1..E, v in label[e], k in 1..3], 1, {0});

%% fzn_mdd_nondet.mzn
include "sacgui_regular.mzn";
predicate fzn_mdd_nondet(array[int] of var int: xs, int: N, array[int] of int: level, int: E,
  array[int] of int: from, array[int] of set of int: label, array[int] of int: to) =
  sacgui_regular(xs, [[from[e], v, to[e]][k] | e in 1..E, v in label[e], k in 1..3], 1, {0});
