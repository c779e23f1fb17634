from sdpa.problem import Problem
