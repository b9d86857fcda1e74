//! What the engine can be asked for, and the sequence of algorithms that answers it.

use std::ops::Range;
use std::sync::Arc;

use super::change_of_order::HIGH_DEGREE;
use super::fglm::Action;
use super::machine::{Machine, Register, Terms};
use super::symbolic::Multiple;
use super::table::{Id, Ranking, Table};
use super::{Engine, Staircase, Stored};
use crate::arith::Random;
use crate::poly::{Constant, Monomial, MonomialOrder, Order, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::runtime::limits::{Limit, Limits};

/// Up to so many variables, and terms in a polynomial, Buchberger's algorithm stays sparse in any
/// order. With high degrees, the way through degrevlex is then the longer one.
const FEW_VARIABLES: usize = 3;
const FEW_TERMS: usize = 4;

/// An ideal, exactly, and the order of its basis.
#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    pub system: System,
    /// The order on the variables that are kept.
    pub order: Arc<dyn MonomialOrder>,
    /// How many of the first variables are eliminated.
    pub eliminated: usize,
    /// Whether the ideal of the system, which has finitely many solutions, gives way to its radical.
    pub radical: bool,
    /// Eliminations that come first, in turn.
    pub stages: Vec<Stage>,
}

/// Some generators give way to the part of their ideal that is free of the first variables.
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    /// At least one, and all or none of those of each earlier stage.
    pub generators: Range<usize>,
    pub eliminated: usize,
    /// Whether that part gives way in turn to an equation which excludes the zeros of a random
    /// member. The last of the eliminated variables is then that member's inverse.
    pub is_avoided: bool,
}

impl Recipe {
    pub fn new(system: System, order: impl MonomialOrder) -> Self {
        let system = system.without_params();
        Self { system, order: Arc::new(order), eliminated: 0, radical: false, stages: Vec::new() }
    }

    /// Compares monomials of a [`Layout`].
    pub fn compare(&self, a: &[u32], b: &[u32]) -> std::cmp::Ordering {
        self.target().compare(a, b)
    }

    pub(super) fn target(&self) -> Ranking<'_> {
        Ranking::Target { eliminated: self.eliminated, order: &*self.order }
    }

    /// Whether the basis is the one in degrevlex that other orders start from.
    pub fn is_standard(&self) -> bool {
        self.eliminated == 0 && self.order.builtin() == Some(&Order::DegRevLex)
    }

    /// Whether the basis is reached from the one in degrevlex, and not from the system directly.
    pub fn starts_from_standard(&self) -> bool {
        let is_deglex = self.eliminated == 0 && self.order.builtin() == Some(&Order::DegLex);
        let is_high = |term: &(Monomial, Constant)| term.0.degree() >= HIGH_DEGREE;
        let is_sparse = self.system.vars().len() <= FEW_VARIABLES
            && self.system.iter().all(|polynomial| polynomial.terms().len() <= FEW_TERMS)
            && self.system.iter().flat_map(Polynomial::term_list).any(is_high);
        self.radical || self.is_standard() || !(is_deglex || is_sparse)
    }

    /// The variables that are kept.
    pub fn vars(&self) -> &[String] {
        &self.system.vars()[self.eliminated..]
    }

    /// Those, as polynomials over all the variables.
    pub fn kept_variables(&self) -> Vec<Polynomial> {
        let vars = self.system.shared_vars();
        (self.eliminated..vars.len()).map(|k| Polynomial::variable(vars, k)).collect()
    }

    /// Whether the ideal is that of the system itself.
    pub fn is_plain(&self) -> bool {
        self.eliminated == 0 && !self.radical && self.stages.is_empty()
    }
}

/// A list of polynomials to compute from the basis. Arguments are over the system's variables.
#[derive(Clone, Debug)]
pub(crate) enum Goal {
    /// The reduced basis.
    Basis,
    NormalForms(Vec<Polynomial>),
    /// The normal forms of the argument's products with the standard monomials, in their order.
    Products(Polynomial),
    /// Those of each kept variable in turn, or nothing if there are more roots than this.
    Matrices(usize),
    /// The remainder, then the quotients as one polynomial whose spare slot numbers the generators.
    Division(Polynomial),
    /// For each basis element, its quotients as in a division.
    Cofactors,
    /// The basis of the tagged generators, which quotients come from.
    Tagged,
    /// One polynomial in the spare slot.
    MinimalPolynomial(Polynomial),
}

#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub recipe: Recipe,
    pub goals: Vec<Goal>,
}

/// Where the coefficients of a computed polynomial are, and the monomials that they belong to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(super) register: Register,
    /// Indices into [`Layout::monomials`].
    pub terms: Arc<[u32]>,
    /// The monomial that the polynomial scales like, when variables are scaled.
    pub anchor: u32,
}

impl Shape {
    /// The shape of a basis element that no run holds, since it comes from a file.
    #[cfg(feature = "serde")]
    pub fn detached(terms: Arc<[u32]>) -> Self {
        Self { register: Register::default(), anchor: terms[0], terms }
    }
}

/// The result of a task, but for its coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    /// Over all the system's variables and the spare slot.
    pub monomials: Vec<Monomial>,
    /// Over the variables that are kept.
    pub staircase: Staircase,
    /// The polynomials of all goals in turn.
    pub shapes: Vec<Shape>,
}

impl Task {
    pub fn basis(recipe: Recipe) -> Self {
        Self { recipe, goals: vec![Goal::Basis] }
    }

    /// The system, followed by the arguments of the goals.
    pub fn polynomials(&self) -> impl Iterator<Item = &Polynomial> + Clone {
        let arguments = self.goals.iter().flat_map(|goal| match goal {
            Goal::Basis | Goal::Matrices(_) | Goal::Cofactors | Goal::Tagged => &[],
            Goal::NormalForms(polynomials) => polynomials.as_slice(),
            Goal::Products(p) | Goal::Division(p) | Goal::MinimalPolynomial(p) => {
                std::slice::from_ref(p)
            }
        });
        self.recipe.system.iter().chain(arguments)
    }

    /// The same task with the arguments of its goals changed.
    pub fn with_arguments(&self, change: impl Fn(&Polynomial) -> Polynomial) -> Self {
        let mut task = self.clone();
        for goal in &mut task.goals {
            match goal {
                Goal::Basis | Goal::Matrices(_) | Goal::Cofactors | Goal::Tagged => {}
                Goal::NormalForms(all) => all.iter_mut().for_each(|p| *p = change(p)),
                Goal::Products(p) | Goal::Division(p) | Goal::MinimalPolynomial(p) => {
                    *p = change(p)
                }
            }
        }
        task
    }

    pub fn constants(&self) -> impl Iterator<Item = &Constant> {
        self.polynomials().flat_map(|polynomial| polynomial.terms().map(|term| term.0))
    }

    /// Random numbers that depend on every term of the task.
    pub fn random(&self) -> Random {
        let polynomials: Vec<&Polynomial> = self.polynomials().collect();
        Random::seeded_by(&(polynomials, self.recipe.eliminated, self.recipe.radical))
    }

    /// Refuses what no domain takes.
    pub fn check(&self, limits: &Limits) -> Result<()> {
        if !self.recipe.system.is_polynomial() {
            self.recipe.system.clone().polynomials_for("this call")?;
        }
        limits.check(Limit::Variables, self.recipe.system.vars().len() as u64)?;
        if !self.constants().all(Constant::is_defined) {
            return Err(Constant::undefined_error());
        }
        let exponents =
            self.polynomials().flat_map(|polynomial| polynomial.terms().flat_map(|term| term.1));
        limits.check(Limit::Exponent, exponents.max().map_or(0, |&exponent| exponent.into()))?;
        self.recipe.order.check(self.recipe.vars().len())
    }

    /// Runs the task. The system's polynomials are the first that `machine` loads.
    pub(super) fn run(&self, machine: &mut dyn Machine, control: &Control) -> Result<Layout> {
        let recipe = &self.recipe;
        let mut engine = Engine { machine, table: Table::new(recipe.system.vars().len()), control };
        let (ranking, basis) = engine.basis(recipe, &self.goals)?;
        engine.answer(self, ranking, &basis, &[])
    }
}

impl Engine<'_> {
    /// Reaches the goals of `task` from its basis. `tagged` is empty unless it is known.
    pub(super) fn answer(
        &mut self,
        task: &Task,
        ranking: Ranking<'_>,
        basis: &[Stored],
        tagged: &[Stored],
    ) -> Result<Layout> {
        let mut results = Vec::new();
        for goal in &task.goals {
            results.extend(self.reach(goal, &task.recipe, ranking, basis, tagged)?);
        }
        Ok(self.layout(&results, self.staircase(basis, task.recipe.eliminated)))
    }

    fn load(&mut self, terms: Terms) -> Result<Stored> {
        let monomials =
            terms.iter().map(|term| self.table.insert(&term.0)).collect::<Result<_>>()?;
        Ok(Stored { register: self.machine.load(terms)?, monomials })
    }

    fn load_all(&mut self, polynomials: &[Polynomial]) -> Result<Vec<Stored>> {
        polynomials.iter().map(|polynomial| self.load(polynomial.term_list().to_vec())).collect()
    }

    fn staged_generators(&mut self, recipe: &Recipe) -> Result<Vec<Stored>> {
        let loaded = self.load_all(&recipe.system)?;
        let mut groups: Vec<Vec<Stored>> = loaded.into_iter().map(|it| vec![it]).collect();
        for &Stage { ref generators, eliminated, is_avoided } in &recipe.stages {
            let own = groups[generators.clone()].iter_mut().flat_map(std::mem::take).collect();
            let minimal = self.buchberger(Ranking::Standard, own)?;
            let basis = self.interreduce(Ranking::Standard, minimal)?;
            let target = Ranking::Target { eliminated, order: &Order::DegRevLex };
            let mut part = self.change_order(basis, target, eliminated)?;
            if is_avoided {
                let mut random = Random::seeded_by(&(&recipe.system, generators.end));
                part = vec![self.avoiding(&part, eliminated - 1, &mut random)?];
            }
            groups[generators.start] = part;
        }
        Ok(groups.concat())
    }

    fn has_at_most(&self, roots: usize, basis: &[Stored], recipe: &Recipe) -> Result<bool> {
        let degree = self.staircase(basis, recipe.eliminated).degree(self.control)?;
        Ok(degree.is_some_and(|degree| degree <= roots))
    }

    /// It may be left unreduced, if nothing is computed from it for the `goals`.
    fn basis<'a>(
        &mut self,
        recipe: &'a Recipe,
        goals: &[Goal],
    ) -> Result<(Ranking<'a>, Vec<Stored>)> {
        let generators = self.staged_generators(recipe)?;
        let target = recipe.target();
        if !recipe.starts_from_standard() {
            let minimal = self.buchberger(target, generators)?;
            return Ok((target, self.kept_part(minimal, target, recipe.eliminated)?));
        }
        let mut minimal = self.buchberger(Ranking::Standard, generators)?;
        let needs_tails = match *goals {
            [Goal::Matrices(most)] => self.has_at_most(most, &minimal, recipe)?,
            _ => !goals.is_empty(),
        };
        if !needs_tails && recipe.is_standard() && !recipe.radical {
            minimal.sort_by(|a, b| self.table.compare(Ranking::Standard, a.lead(), b.lead()));
            return Ok((Ranking::Standard, minimal));
        }
        let mut basis = self.interreduce(Ranking::Standard, minimal)?;
        if recipe.radical && basis.first().is_some_and(|first| first.lead() != Table::ONE) {
            basis = self.radical(basis)?;
        }
        if recipe.is_standard() {
            return Ok((Ranking::Standard, basis));
        }
        Ok((target, self.change_order(basis, target, recipe.eliminated)?))
    }

    /// The polynomials of a goal, each with its anchor.
    fn reach(
        &mut self,
        goal: &Goal,
        recipe: &Recipe,
        ranking: Ranking<'_>,
        basis: &[Stored],
        tagged: &[Stored],
    ) -> Result<Vec<(Stored, Id)>> {
        let plain = |polynomials: Vec<Stored>| {
            polynomials.into_iter().map(|polynomial| (polynomial, Table::ONE)).collect()
        };
        let like_basis = |polynomials: Vec<Stored>| {
            polynomials.into_iter().zip(basis.iter().map(Stored::lead)).collect()
        };
        Ok(match goal {
            Goal::Basis => like_basis(basis.to_vec()),
            Goal::Cofactors => {
                let tagged = self.tagged_basis(&recipe.system, tagged)?;
                like_basis(self.cofactors(&tagged, basis)?)
            }
            Goal::Tagged => {
                let tagged = self.tagged_basis(&recipe.system, tagged)?;
                tagged.iter().map(|element| (element.clone(), element.lead())).collect()
            }
            Goal::NormalForms(polynomials) => {
                let loaded = self.load_all(polynomials)?;
                plain(self.normal_forms(
                    ranking,
                    &loaded.iter().map(|p| (Table::ONE, p)).collect::<Vec<_>>(),
                    basis,
                )?)
            }
            Goal::Products(factor) => {
                let factor = self.load(factor.term_list().to_vec())?;
                let standard = self
                    .staircase(basis, recipe.eliminated)
                    .monomials(&*recipe.order, self.control)?;
                let standard = self.insert_kept(&standard, recipe.eliminated)?;
                let rows: Vec<Multiple<'_>> = standard.iter().map(|&id| (id, &factor)).collect();
                self.normal_forms(ranking, &rows, basis)?.into_iter().zip(standard).collect()
            }
            &Goal::Matrices(most) if !self.has_at_most(most, basis, recipe)? => Vec::new(),
            Goal::Matrices(_) => {
                let goals = recipe.kept_variables().into_iter().map(Goal::Products);
                let matrices = goals.map(|goal| self.reach(&goal, recipe, ranking, basis, tagged));
                matrices.collect::<Result<Vec<_>>>()?.concat()
            }
            Goal::Division(dividend) => {
                let dividend = self.load(dividend.term_list().to_vec())?;
                let mut results = self.normal_forms(ranking, &[(Table::ONE, &dividend)], basis)?;
                let member = self.combination(&[
                    (1, (Table::ONE, &dividend)),
                    (-1, (Table::ONE, &results[0])),
                ])?;
                let tagged = self.tagged_basis(&recipe.system, tagged)?;
                results.extend(self.cofactors(&tagged, &[member])?);
                plain(results)
            }
            Goal::MinimalPolynomial(element) => {
                let name = self.table.with_exponent(Table::ONE, self.table.variables(), 1)?;
                let action = Action::of_element(name, self.load((-element).term_list().to_vec())?);
                let (ring, one) = (self.quotient(ranking, basis, recipe.eliminated)?, self.one()?);
                plain(self.relations(&ring, &mut [action], &one, Ranking::Standard)?)
            }
        })
    }

    /// Numbers monomials that leave out the first `eliminated` variables.
    pub(super) fn insert_kept(
        &mut self,
        monomials: &[Monomial],
        eliminated: usize,
    ) -> Result<Vec<Id>> {
        let padded = |monomial: &Monomial| {
            std::iter::repeat_n(0, eliminated).chain(monomial.iter().copied()).collect::<Monomial>()
        };
        monomials.iter().map(|monomial| self.table.insert(&padded(monomial))).collect()
    }

    /// The basis that [`cofactors`](Self::cofactors) needs, computed unless it is `known`.
    fn tagged_basis(&mut self, system: &System, known: &[Stored]) -> Result<Vec<Stored>> {
        if !known.is_empty() {
            return Ok(known.to_vec());
        }
        let variables = self.table.variables();
        let tagged = |(generator, tag): (&Polynomial, u32)| {
            let tag = std::iter::repeat_n(0, variables).chain([tag]).collect();
            self.load(generator.term_list().iter().cloned().chain([(tag, (-1).into())]).collect())
        };
        let generators = system.iter().zip(1..).map(tagged).collect::<Result<_>>()?;
        self.buchberger(Ranking::Tagged, generators)
    }

    fn layout(&self, results: &[(Stored, Id)], staircase: Staircase) -> Layout {
        let (mut monomials, mut indices) = (Vec::new(), vec![None; self.table.len()]);
        let mut index = |&id: &Id| {
            *indices[id as usize].get_or_insert_with(|| {
                monomials.push(self.table.exponents(id));
                monomials.len() as u32 - 1
            })
        };
        let shape = |(stored, anchor): &(Stored, Id)| Shape {
            register: stored.register,
            anchor: index(anchor),
            terms: stored.monomials.iter().map(&mut index).collect(),
        };
        let shapes = results.iter().map(shape).collect();
        Layout { monomials, staircase, shapes }
    }
}
