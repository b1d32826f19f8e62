"""The checks, in the order in which a link gets them. The first that fails is the last."""

from rcsym.auditor.checks.arithmetic import arithmetic
from rcsym.auditor.checks.case_value import case_value
from rcsym.auditor.checks.comparison import comparison
from rcsym.auditor.checks.constant import constant
from rcsym.auditor.checks.conversion import conversion
from rcsym.auditor.checks.defined_function import defined_function
from rcsym.auditor.checks.dimensions import dimensions
from rcsym.auditor.checks.formula import formula
from rcsym.auditor.checks.identity import identity
from rcsym.auditor.checks.like_terms import like_terms
from rcsym.auditor.checks.miscopy import miscopy
from rcsym.auditor.checks.provision import provision
from rcsym.auditor.checks.quoted_value import quoted_value
from rcsym.auditor.checks.restatement import restatement
from rcsym.auditor.checks.result import result
from rcsym.auditor.checks.result_unit import result_unit
from rcsym.auditor.checks.solution import solution
from rcsym.auditor.checks.stated_constant import stated_constant
from rcsym.auditor.checks.step import step
from rcsym.auditor.checks.substitution import substitution
from rcsym.auditor.checks.temperature import temperature
from rcsym.auditor.checks.usual_unit import usual_unit
from rcsym.auditor.checks.working_units import working_units

# These are cheap, and choose among the readings of an ambiguous statement.
OF_VALUES = (arithmetic, substitution, result)  # a link that is only understood gets no others
OF_MEASURES = (like_terms, result_unit, restatement, constant, stated_constant, usual_unit, working_units, temperature)
OF_NUMBERS = (
    conversion,
    *OF_VALUES,
    solution,
    defined_function,
    miscopy,
    quoted_value,
    comparison,
    case_value,
    *OF_MEASURES,
)
# These see only the reading that is chosen. The first that holds is the last, too.
OF_FORMULAS = (identity, provision, formula, step, dimensions)
