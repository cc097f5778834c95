"""Every tolerance: how much rounding each comparison forgives, and why.

A computer keeps about 16 digits, and an LP solver obeys its rows to about 1e-7. So "equal", "whole"
and "zero" all need a margin. A margin is absolute, unless its reason says what it is a share of.

The sections follow the layers: the model, the solvers, the methods, the kinds of problem, and last
what is shown or marked.
"""

# Whole numbers and zero

# An LP's column counts as whole this near to a whole number. It is HiGHS's and SCIP's own margin.
INTEGRALITY = 1e-6
# A number that was typed or computed as whole may be this far from it, so 2.9999999999 rounds to 3.
WHOLE_NUMBER_ROUNDING = 1e-9
# A smaller value in a solution is rounding. It is not shown, and not taken for "in use".
NEGLIGIBLE_VALUE = 1e-9

# Rounding in sums

# A few roundings, as a share of the gross size of what was added up.
ROUNDING = 1e-15
# A difference that is no more than this share of what was subtracted is only rounding.
CANCELLED_DIFFERENCE = 1e-13

# When a run has converged

# The relative gap at which a run ends, unless --gap gives another.
DEFAULT_GAP = 1e-6
# With costs of about 1, a gap between the bounds of this size is only rounding.
USUAL_RESOLUTION = 1e-8
# With large costs, that gap is this share of a typical cost: a few hundred times the last digit.
RESOLUTION_OF_LARGE_COSTS = 1e-13
# The share of the objective that adding up its terms may get wrong. It is allowed on top.
OBJECTIVE_ROUNDING = 1e-11
# A tree prunes at this share of the allowed gap, so that rounding cannot leave the gap just open.
CUTOFF_SHARE = 0.999

# Cuts

# How far rounding may have moved a cut, as a share of the sizes of its terms. A double is good to
# about 1e-16, and a cut is a sum of many products.
CUT_ROUNDING = 1e-14
# A cut proves a subproblem's value if it comes this near to it, as a share of that value.
CUT_PROVES_VALUE = 1e-9
# A cut that is broken by less than this share of its constant is broken only by rounding.
CUT_VIOLATION_ROUNDING = 1e-13
# A Pareto-optimal cut must still touch the subproblem's value at the trial point. It may fall short
# by this share of that value plus a typical cost (taken as at most 1).
PARETO_CUT_SHORTFALL = 1e-10

# Checking a plan against the rows

# A plan may miss a row by this share of the row's own size, which a big-M is no part of. For a row
# of whole numbers on integer columns it is absolute, so that such a row must hold exactly.
ROW_CHECK_VIOLATION = 1e-6
# It may miss the row by this much more, as a share of the sum of all its terms, big-Ms included.
ROW_CHECK_ROUNDING = 1e-13
# A term below this share of its row's largest is too faint to set the margin of an all-integer row.
ROW_CHECK_FAINTEST_TERM = 1e-9

# Bound and coefficient tightening, which work on a scaled program

# An implied lower bound this far above the upper one shows infeasibility, and not just rounding.
CROSSED_IMPLIED_BOUNDS = 1e-7
# A bound is moved only if it gains this share of 1 + its size, so that passes do not creep on.
BOUND_TIGHTENING_GAIN = 1e-4
# A row whose largest activity passes its limit by no more than this is taken to be redundant.
REDUNDANT_ROW_EXCESS = 1e-6
# A big-M is reduced only if it is more than this many times what it would be reduced to.
BIG_M_REDUCTION_RATIO = 1.001

# Estimating how large a model's columns and rows are

# A smaller number in a model may be what rounding has left of a 0.
STRAY_RESIDUE = 1e-12
# A smaller coefficient may have no effect on its row.
STRAY_COEFFICIENT = 1e-6
# Such a coefficient has no effect if its term stays below this, however large its column gets.
STRAY_TERM = 1e-4
# For a row's size, a term below this share of the row's largest is taken to be this large.
ROW_SIZE_FAINTEST_TERM = 1e-8
# LSQR's two relative stopping tolerances in Curtis-Reid scaling. A size need only be rough.
CURTIS_REID_ACCURACY = 1e-4

# Finding the numbers that harm a model

# A row's excess over its limit is only rounding if it is no more than this share of the limit.
BIG_M_EXCESS_ROUNDING = 1e-14
# A smaller number in a model may be a 0 that was spoilt by the program that wrote the file. The
# user is asked whether it is.
SUSPECTED_ZERO = 1e-9

# Quadratic terms

# A Hessian counts as positive semidefinite if no eigenvalue is this far below 0, once it has been
# scaled to a diagonal of ones. A singular one would otherwise fail by rounding.
SEMIDEFINITE_SHIFT = 1e-9
# The entries (i, j) and (j, i) of an MPS file's QMATRIX may differ by this share of the larger.
QMATRIX_SYMMETRY = 1e-9

# Derivatives of a user's function

# A column within this share of its size from a bound is at it, and gets a one-sided difference.
FINITE_DIFFERENCE_AT_BOUND = 1e-10
# A user's derivative may differ from the finite difference by this share of that difference,
GRADIENT_CHECK_SHARE_OF_SLOPE = 1e-5
# and by this share of 1 + the size of the function's value, whose rounding the difference inherits.
GRADIENT_CHECK_SHARE_OF_VALUE = 1e-8

# Handed to a solver

# The primal and dual feasibility tolerance of HiGHS at its tightest. Its default is 1e-7.
HIGHS_TIGHTEST_FEASIBILITY = 1e-10
# The same two tolerances when an LP is solved again because its first answer failed a check.
HIGHS_RETRY_FEASIBILITY = 1e-9
# HiGHS drops smaller entries from an LP's matrix. This is the least that it allows.
HIGHS_SMALLEST_ENTRY = 1e-12
# Clarabel's feasibility tolerance and its gap, both absolute and relative. An interior-point
# solution only approaches the optimum, so we ask for far more than Clarabel's default.
CLARABEL_ACCURACY = 1e-11
# The same, on a second try when Clarabel could not get that far. This is its default.
CLARABEL_RETRY_ACCURACY = 1e-8
# SLSQP stops when the scaled objective is this accurate. Near an optimum the objective is flat,
# so the point has only about half as many correct digits.
SLSQP_ACCURACY = 1e-14

# Checking the answer to an LP

# How far a solution may break a row, in the solver's units: twice the solver's own tolerance.
LP_ROW_VIOLATION = 2e-7
# A further share of the sum of the sizes of a row's terms, for the rounding in adding them up.
LP_ROW_ROUNDING = 1e-13
# A value this near to a bound, in the solver's units, is put on it, lest noise pay a huge cost.
LP_SNAP_TO_BOUND = 1e-10
# The duality gap of an optimum, as a share of the costs that it pays plus one typical cost.
LP_DUALITY_GAP = 1e-8
# Two sums that differ by this share of their size are one objective value, worked out twice.
LP_SAME_OBJECTIVE = 1e-12
# A Farkas ray must prove a violation above this, in the solver's units. Less may be rounding.
FARKAS_LEAST_VIOLATION = 1e-9
# A smaller dual is noise, and is set to 0. It is a share of the largest dual in the solver's units,
# or of a typical cost if that is less.
NEGLIGIBLE_DUAL = 1e-13
# Along a recession direction, a row or the cost has not changed if it changes by less than this
# share of the sum of the sizes of its terms.
RECESSION_ROUNDING = 1e-9

# The bound that duals prove. The first two measure a reduced cost times its column's size.

# What a solver leaves of a reduced cost of 0: a share of a typical cost, or of the largest sum of
# dual terms in a column.
REDUCED_COST_NOISE = 1e-12
# A reduced cost with the wrong sign by more than this share of a typical cost is a wrong answer.
REDUCED_COST_WORST_ERROR = 1e-5
# A reduced cost above this share of its own terms has not cancelled, so it is no rounding error.
REDUCED_COST_CANCELLATION = 1e-4
# The effect that a reduced cost of the wrong sign may have free of charge, as a share of a typical
# cost. It forgives the solver's rounding where the program's own numbers are exact.
REDUCED_COST_FORGIVEN = 1e-9

# Entries that a MIP solver drops

# The size of matrix entry that HiGHS and SCIP take for 0 in a mixed-integer program.
MIP_DROPPED_ENTRY = 1e-9
# What is left of an entry that was worked out to be 0, as a share of the largest entry.
MATRIX_ENTRY_NOISE = 1e-13
# The most that dropping an entry may change its row by: a tenth of what those solvers forgive.
HARMLESS_ROW_CHANGE = 1e-7

# Rows in SCIP

# A rounding cut on integer columns alone is eased by this share of its largest entry, so that
# rounding in its coefficients cuts off no whole point.
ROUNDING_CUT_EASING = 1e-9
# A rounding cut is divided by its largest entry, or by this if that is smaller, and so never by 0.
ROUNDING_CUT_LEAST_SIZE = 1e-9
# How far SCIP's solution of a block may break a row, as a share of 1 + the sizes of the row's
# terms. It is far more than SCIP's own tolerance, so only a wrong answer fails.
BLOCK_ROW_VIOLATION = 1e-4

# Quadratic and nonlinear solvers

# What an interior-point solver leaves of a 0: in a column's value, an arc's share, or a cost.
INTERIOR_POINT_NOISE = 1e-9
# How far a QP's solution may break a row, as a share of 1 + the sizes of the row's terms.
QP_ROW_VIOLATION = 1e-6
# A polished solution should be exact. It may break a limit by this share of 1 + the limit's size.
QP_POLISH_VIOLATION = 1e-10
# It may cost this much more than the unpolished one, which gains a little by breaking its rows.
# It is a share of 1 + the size of that cost.
QP_POLISH_COST_RISE = 1e-8
# A function such as √x has no tangent at its bound. One is tried at each of these distances inside
# the bounds in turn, as shares of 1 + |x|.
TANGENT_INSETS = (1e-9, 1e-7, 1e-5)

# The transportation problem

# How far a shipment may break a row, as a share of a customer's demand or of a site's capacity.
TRANSPORT_ROW_VIOLATION = 5e-9
# The duality gap of an optimal shipment, as a share of its cost.
TRANSPORT_DUALITY_GAP = 2e-9
# The share of a shipment's cost that chords in place of parabolas may add: little of that gap.
TRANSPORT_CHORD_ERROR = TRANSPORT_DUALITY_GAP / 100
# Sifting takes in an arc whose reduced cost is negative by more than this share of 1 + the size of
# its customer's price. Less is rounding in the duals.
SIFTING_REDUCED_COST = 1e-9
# The same, when a shipment is solved again because it failed its proof.
SIFTING_STRICT_REDUCED_COST = 1e-12
# A smaller share of a customer's demand is what rounding leaves on an arc that is not used.
NEGLIGIBLE_ARC_SHARE = 1e-12

# The master's LP

# A cut that is obeyed by more than this, in the solver's units, is slack,
MASTER_LP_SLACK = 1e-6
# once this share of its constant has been allowed on top, for rounding.
MASTER_LP_SLACK_ROUNDING = 1e-9
# A cut is added only if it is broken by more than this, in the solver's units. It is three times
# the LP's own tolerance, which would let a smaller violation through.
MASTER_LP_CUT_VIOLATION = 3e-7
# The same when the LP works at HiGHS's tightest tolerance: ten times that tolerance.
TIGHT_MASTER_LP_CUT_VIOLATION = 1e-9

# The classic loop

# Rounding may put the optimistic bound above a plan's cost by this share of that cost's size plus a
# typical cost. If it is further above, the bound was false.
BOUNDS_CROSSED_BY_ROUNDING = 1e-6
# A new cut tells the master something if it is this far above the old ones at its trial point. It
# is a share of a typical cost, or of a feasibility cut's terms, either taken as at most 1.
NEW_CUT_LEAST_GAIN = 1e-10
# It must be higher by this much more, for rounding, as a share of the old cuts' height there.
NEW_CUT_GAIN_ROUNDING = 1e-13
# A round of the LP phase has stalled if the bound rose by no more than this share of its size.
LP_PHASE_STALL = 1e-6

# The master of the classic loop

# HiGHS's margin on whole numbers and on rows, when its first answer did not hold up. At its usual
# 1e-6, a binary that is not quite whole can slip through a cut with a large coefficient.
STRICT_MASTER_FEASIBILITY = 1e-9
# HiGHS's trial point is of no use if it breaks a feasibility cut by more than this share of the
# cut's terms, taken as at most 1.
TRIAL_POINT_CUT_VIOLATION = 2e-8
# In our own tree, a plan must break a feasibility cut by this share of its terms to be refused.
OWN_TREE_CUT_VIOLATION = 1e-9
# A master that stops at the first point to beat a target is asked to beat it by this many times the
# run's resolution, so that HiGHS does not stop at a point that only ties with the target,
MASTER_TARGET_RESOLUTIONS = 100
# and by this share of the target's size on top.
MASTER_TARGET_SHARE = 1e-6

# Branch-and-cut

# A round of the root's cut loop has stalled if it raises the bound by no more than this share.
ROOT_LOOP_STALL = 1e-6
# Reduced-cost fixing ignores a reduced cost below this share of the node's gap. It would narrow
# nothing worth having, and the gap is divided by it.
LEAST_FIXING_REDUCED_COST = 1e-9
# A plan from local branching or proximity search must beat the incumbent by this share of its own
# cost. A smaller gain may be rounding.
NEIGHBOURHOOD_SEARCH_GAIN = 1e-9
# SCIP may accept a plan whose true cost is above the master's estimate by this much, for rounding.
# It is a share of SCIP's unit of cost plus the size of the estimate.
HOSTED_ESTIMATE_SHORTFALL = 1e-9

# Pseudo-costs

# A branch is taken to push its column at least this far, since the bound's rise is divided by that.
PSEUDO_COST_LEAST_DISTANCE = 1e-3
# Added above and below the line in the mean of all pseudo-costs, so that the mean of none is 1.
PSEUDO_COST_PRIOR = 1e-9
# In a column's score, a branch is taken to raise the bound by at least this share of the largest
# rise, so that a rise of 0 on one side does not hide the other side's.
BRANCHING_LEAST_RISE_SHARE = 1e-6
# This absolute amount is added to that, in case every rise is 0.
BRANCHING_LEAST_RISE_ABSOLUTE = 1e-12

# Column generation

# A column with no more weight than this in the restricted master is not in use. It is the margin
# to which an LP solver obeys its bounds.
COLUMN_WEIGHT_ZERO = 1e-7
# A reduced cost in the restricted master is noise below this share of the terms that it sums.
RESTRICTED_REDUCED_COST_NOISE = 1e-9
# The most that rounding moves a sum in the restricted master, as a share of its terms' sizes.
RESTRICTED_SUM_ROUNDING = 1e-14
# A plan may break a master row by this much, in the row's unit. It is HiGHS's own margin for an
# integer solution.
RESTRICTED_ROW_SLACK = 1e-6
# It may break the row by this much more, for rounding, as a share of the sizes of the row's terms.
RESTRICTED_ROW_ROUNDING = 10 * RESTRICTED_SUM_ROUNDING
# A variable this near to its cheapest bound is at that bound, and pays no penalty.
AT_CHEAPEST_BOUND = 1e-9
# The same in a pricing problem. It is SCIP's own margin on a row or a bound.
PRICING_AT_BOUND = 1e-6
# How far SCIP's bound on a pricing problem may be too high, in the unit of cost that it sees.
PRICING_BOUND_ERROR = 1e-7
# A column whose weight is this near to 1 is shown as whole, without its weight.
SHOWN_AS_WHOLE_WEIGHT = 1e-6

# Branch-and-price

# A node has no plan if any mix of any columns must miss the rows by more than this, in their units.
EMPTY_NODE_SHORTFALL = 1e-6
# A reduced cost must be negative by more than this, as less may be rounding in the duals. It is a
# share of the unit of cost, and absolute in phase one.
NEW_COLUMN_REDUCED_COST = 1e-9
# A column or a plan is cheaper than a known one only if it saves more than this. It is a share of
# the unit of cost plus the size of the cost.
COLUMN_COST_ROUNDING = 1e-10
# Two variables are equally fractional if they agree to this many decimals, so that noise in the
# LP does not choose the branch.
FRACTIONALITY_DECIMALS = 6
# A restricted master whose value is no larger is at 0, and asks for no extra decimals on screen.
SHOWN_MASTER_VALUE_ZERO = 1e-12

# Normalised cuts

# If the normalised LP's optimum is no larger, the point breaks no cut. In the solver's units.
NORMALISED_LP_ZERO = 1e-9
# A block whose relaxation t is no larger has no broken cut. In the solver's units.
NORMALISED_RELAXATION_ZERO = 1e-12
# The dual of a block's cost row is noise if it accounts for no more than this share of t's cost.
# The cut is then a feasibility cut, which spares a division by that dual.
NORMALISED_COST_DUAL_ZERO = 1e-7
# A ray is divided by its largest entry, or by this if that is smaller, so never by 0.
SMALLEST_RAY_ENTRY = 1e-12
# A deepest cut counts only if it is broken by more than this share of the sum of the sizes of its
# terms (taken as at most 1). An LP solver, which obeys its rows to 1e-7, might ignore less.
DEEPEST_CUT_VIOLATION = 3e-7
# It must be broken by this share of its constant on top of that, for rounding.
DEEPEST_CUT_ROUNDING = 1e-10
# A cut's term is tiny, and is moved into its constant, if it is below this share of a typical cost
# (taken as at most 1, and as 1 in a feasibility cut),
TINY_CUT_TERM_SHARE_OF_COST = 1e-5
# and also below this share of the cut's largest term.
TINY_CUT_TERM_SHARE_OF_LARGEST = 1e-7

# Quadratic and nonlinear subproblems

# How far a reduced cost in an LP of tangents may have the wrong sign, as a share of a typical cost.
# It is looser than usual, as that LP's data are only as good as the nonlinear solve that gave them.
TANGENT_DUAL_FEASIBILITY = 1e-6
# A smaller value in a quadratic block's solution is noise. It is a share of the column's unit.
QUADRATIC_SOLUTION_NOISE = 1e-11
# Outer approximation ends when its LP is this near to the best true cost, as a share of 1 plus the
# LP's value.
OUTER_APPROXIMATION_GAP = 1e-9
# A point may break a nonlinear block's row by this much, in the solver's units: twice what an LP
# solver usually allows.
NONLINEAR_ROW_SLACK = 2e-7
# It may break the row by this much more, for rounding, as a share of 1 plus the sizes of the row's
# linear part and of its whole value.
NONLINEAR_ROW_ROUNDING = 1e-9
# A function counts as not convex once it is this far below one of its tangents, as a share of 1
# plus the size of the terms compared. It is loose, since a gradient may be only an estimate.
BELOW_OWN_TANGENT = 1e-5

# The final check of a general model's solution

# A column may be outside its bounds by this share of its natural size.
FINAL_CHECK_BOUND_VIOLATION = 1e-6
# The objective, worked out afresh, may differ from the one reported by this share of the sum of the
# sizes of its terms plus a typical cost,
FINAL_CHECK_OBJECTIVE_ERROR = 1e-6
# and by this share of its own size, for the rounding that a large constant brings.
FINAL_CHECK_OBJECTIVE_ROUNDING = 1e-12

# Facility location: reading and recognising a problem

# The sites' capacities may add up to this much less than the demand, as a share of the demand,
# before a problem is refused. Equal totals can differ so much when added in another order.
TOTAL_CAPACITY_ROUNDING = 1e-12
# A limit on flows cannot bind if serving whole demands passes it by no more than this share.
NONBINDING_LIMIT_ROUNDING = 1e-12
# A customer's demand is worked out from each site's capacity row. Two results count as the same
# if they differ by no more than this share.
SAME_DEMAND = 1e-10

# Facility location: cuts

# The share of a demand that may go missing, as rounding.
SHORTFALL = 1e-9
# A master's solver may overlook a smaller violation of a feasibility cut, as a share of the cut's
# constant.
VISIBLE_VIOLATION = 1e-5
# A difference that is a smaller share of its terms has lost too many digits to cancellation, and is
# worked out afresh as a sum.
CANCELLATION_SHARE = 1e-4
# A customer counts as fully served when no more than this share of its demand is left to place.
UNPLACED_DEMAND_SHARE = 1e-12
# A mixed-integer rounding cut starts from a demand that is lower by this share. A plan may fall
# short by half of that, and the other half covers the rounding in dividing the row.
MIR_DEMAND_EASING = 2 * SHORTFALL
# A row whose right-hand side is this near to whole is not rounded. The cut would either gain
# nothing, or divide by so small a fraction that it magnifies the errors in the row.
MIR_LEAST_FRACTION = 1e-3

# Facility location: heuristics

# The least that a move of local search must save, as a share of the cost of serving. A smaller
# saving may be rounding, and taking it could go round in circles.
LOCAL_SEARCH_SERVING_ROUNDING = 1e-9
# What the move must save on top of that, as a share of the open sites' fixed costs.
LOCAL_SEARCH_FIXED_ROUNDING = 1e-13
# A move is worth an LP only if the known cuts let it beat the incumbent by this share of the open
# sites' fixed costs.
SCREENED_MOVE_ROUNDING = 1e-9
# What a covering knapsack needs is rounded up to whole cells, unless it is over a whole number by
# no more than this many cells. Asking for too little keeps the bound valid.
COVER_NEED_ROUNDING = 1e-6
# Reduced-cost fixing in a knapsack widens its gap by this share of the critical item's cost, so
# that rounding never fixes an item that is tied.
KNAPSACK_FIXING_MARGIN = 1e-9
# The guess at a site's next margin is lowered by this share, so that the customer who set the last
# one is not lost to rounding. A wrong guess costs only time.
KNAPSACK_MARGIN_ROUNDING = 1e-9
# A subgradient with a smaller squared length counts as zero: every customer is served once.
# Absolute, as its entries are shares of a demand.
ZERO_SUBGRADIENT = 1e-12

# Facility location: explanations

# A cut's slopes are said to come from the sites' knapsacks if they differ from the knapsacks'
# profits by no more than this share of a slope,
KNAPSACK_SLOPE_SHARE = 1e-9
# plus this absolute amount.
KNAPSACK_SLOPE_ABSOLUTE = 1e-7
# The map draws who serves whom if the point has enough capacity once it is raised by this share.
# An LP's point obeys the capacity row only within the solver's own tolerance.
MAP_CAPACITY_SHORTFALL = 1e-6
# The map draws a site as closed or open when its y is this near to 0 or 1. Absolute.
MAP_INTEGRALITY = 1e-3

# The cuts of multi-period facility location

# The smallest relative gap that the interior-point method is asked for, as rounding leaves little
# to gain below it. A solve to this gap counts as exact.
IPM_TIGHTEST_GAP = 1e-11
# An interior point whose cut comes this near to its cost, as a share of that cost, is as good as
# exact. It is not solved again by a slower method, even if a smaller gap was asked for.
IPM_ACCEPTED_CUT_GAP = 1e-8

# When the interior-point method stops. These are relative gaps.

# A run that may end at this gap or more never needs its subproblems solved exactly.
IPM_LOOSE_RUN_GAP = 1e-4
# Any other run stops here at a new trial point, as most trial points are never seen again,
IPM_FIRST_GAP = 1e-3
# and here, or sooner, where the answer must be as good as exact.
IPM_FINAL_GAP = 1e-8
# The heuristic for a first plan stops here, as its sample of the customers is no more exact.
FIRST_PLAN_IPM_GAP = 1e-3
# Its local search takes a move only if that saves this share of the cost. Less is mostly noise.
FIRST_PLAN_GAIN = 1e-4

# The interior-point method of multi-period facility location

# A site with no more capacity than this share of the period's demand is left out, as closed.
NEGLIGIBLE_CAPACITY_SHARE = 1e-12
# A duality gap this small is rounding, even where the optimum is 0. It is a share of what the
# whole demand would cost at the starting prices.
INTERIOR_POINT_GAP_FLOOR = 1e-13
# Single precision keeps about 7 digits, so it is used for no smaller relative gap than this.
SINGLE_PRECISION_GAP = 1e-4
# When the primal and the dual step are both a smaller share of a full Newton step, rounding has
# stopped the method.
SHORTEST_NEWTON_STEP = 1e-8
# The Schur complement's diagonal is raised by this share, so that it stays positive definite in
# spite of rounding.
SCHUR_REGULARISATION = 1e-14
# The largest residual that conjugate gradients may leave, as a share of the smallest capacity.
LOOSEST_CG_RESIDUAL = 1e-3
# Near the optimum that share falls to this many times the relative duality gap.
CG_RESIDUAL_PER_GAP = 0.01

# Packing circles

# Two circles may overlap by this share of the sum of their radii, so that an exact fit is a fit.
CIRCLES_TOUCHING = 1e-12
# Added to the distance between two centres before dividing by it, since they may coincide.
COINCIDENT_CENTRES = 1e-12
# SCIP's margin on a row when it packs circles, in units of the smallest radius.
PACKING_FEASIBILITY = 1e-7
# A set of circles whose value is this near to the pricing problem's bound is the best one.
CIRCLE_PRICING_GAP = 1e-12

# Comparing and reusing runs

# Two solvers' optima agree if they differ by no more than this share,
SOLVERS_AGREE = 1e-5
# or, near 0, by no more than this.
SOLVERS_AGREE_NEAR_ZERO = 1e-8
# An old plan is tried on a changed model unless it breaks a feasibility cut by more than this.
REUSED_PLAN_VIOLATION = 1e-7
# A Python function is the one that a run was saved with if its values agree to this share.
SAME_FUNCTION = 1e-9
# A recomputed cut is reported as unchanged if it agrees with a saved one to this many decimals.
UNCHANGED_CUT_DECIMALS = 6

# Figures and cuts on the screen

# A column with less weight in the restricted master is shown as unused. It is the LP's tolerance.
SHOWN_WEIGHT = 1e-7
# A smaller number is taken for rounding. It is written as 0, and left out of a formula or a point.
SHOWN_AS_ZERO = 1e-10
# A number may be shown as a fraction that is within this share of 1 + its size. That forgives the
# arithmetic of the simplex method, but not the error of a method that only converges.
SHOWN_AS_FRACTION = 1e-11
# A cut is shown as binding if its slack is within this share of 1 + the size of its height. An LP
# solver obeys its rows no better.
SHOWN_AS_BINDING = 1e-7
# A walk stops at a subgradient step that lifts the bound by more than this share of its size. A
# smaller rise hardly shows in the digits on the screen.
SHOWN_RISE = 1e-4
# Two sums of a customer's shares that are this near look alike, as a view shows two decimals.
SHOWN_SHARE_ERROR = 1e-3
# A cut with no larger multiplier is shown as having no part in the recovered duals.
SHOWN_CUT_MULTIPLIER = 1e-12
# In the dual subproblem as it is shown, a sum below this share of its terms' sizes has cancelled.
DUAL_TERM_NOISE = 1e-12
# One of its constraints is tight if the slack is below this share of its terms' sizes. A basic
# solution from the simplex method is far closer than that.
DUAL_CONSTRAINT_TIGHT = 1e-9
# Two of its solutions are shown as one if each entry agrees to within this share.
SAME_DUAL_SOLUTION = 1e-7
# A floor whose multiplier is no larger than this has no part in them either. It is found as 1 less
# the cuts' multipliers, so it holds their rounding.
FLOOR_MULTIPLIER = 1e-9
# A master is said to have stopped early if its point's value is above its bound by more than this
# share of 1 + that value's size. Less may be the solver's own tolerance.
SHOWN_AS_STOPPED_EARLY = 1e-6

# A number that a student wrote down

# A number that is not whole may be off by this much, as if rounded to two decimals,
ANSWER_ROUNDING = 0.005
# though by no more than this share of itself, so that a small number still needs its own digits.
ANSWER_ROUNDING_LARGEST_SHARE = 0.02
# It may always be off by this share, so that a large number needs only about five digits.
ANSWER_ROUNDING_LEAST_SHARE = 1e-4
# A number this near to a whole one is whole, and gets none of those margins. It may be an LP's.
ANSWER_IS_WHOLE = 1e-6
# Any number may be off by this share of 1 + its size, as the right answer comes from a solver.
ANSWER_SOLVER_NOISE = 1e-7

# A student's feasibility cuts and points

# A typed feasibility cut cuts off the trial point if it is violated there by more than this, once
# it is scaled to a largest slope of 1. An LP solver would overlook less.
TYPED_CUT_VIOLATION = 1e-7
# A typed point may break a feasibility cut by this share of 1 + the size of the cut's constant,
# much as the master's own point may.
TYPED_POINT_VIOLATION = 1e-6

# Making homework

# Two solutions of a homework problem are the same if no column differs by more than this. Its data
# are small whole numbers, so different extreme points are much further apart.
HOMEWORK_SAME_SOLUTION = 0.01
# Two readings of an answer sheet score the same if they differ by no more than this share, which
# is only the rounding in adding up their marks.
SAME_SCORE = 1e-9

# The figures that a lesson quotes

# A figure with decimals may be off by this many units of its last digit: a half, and a trifle more
# so that a value exactly halfway may be rounded either way.
QUOTED_DECIMAL_ROUNDING = 0.5001
# A figure without decimals must be exact, but for this much rounding in a sum that gives it.
QUOTED_WHOLE_ROUNDING = 1e-9
