//! Materials, and the shapes that they fill.

use super::function::Function;
use super::image::Image;
use super::shape::Shape;
use crate::support::C64;
use crate::support::error::{Error, Result, ensure, error};
use crate::support::memory;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::Arc;

/// Within these, no square of a stiffness that is not zero leaves the range of numbers.
const STIFFNESSES: RangeInclusive<f64> = 1e-100..=1e100;

/// What a material can set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Property {
    /// The `m` of the equation.
    Medium,
    /// The factor on bonds, where 0 is a void.
    Stiffness,
    /// Anything but 0 holds the field at 0.
    Fixed,
}

/// What a property is within a material.
#[derive(Clone)]
#[non_exhaustive]
pub enum Value {
    /// The same everywhere.
    Constant(C64),
    /// Averaged over each cell.
    Image(Arc<Image>),
    /// Taken at each node.
    Function(Arc<Function>),
}

impl Property {
    pub(crate) const ALL: [Self; 3] = [Self::Medium, Self::Stiffness, Self::Fixed];

    fn name(self) -> &'static str {
        ["medium", "stiffness", "fixed"][self as usize]
    }

    /// Refuses a value that it cannot have. `subject` names the value.
    #[inline]
    pub(crate) fn check(self, subject: impl FnOnce() -> String, value: C64) -> Result<()> {
        let rule = match self {
            _ if !value.is_finite() => "it must be finite, and not NaN",
            Self::Medium => return Ok(()),
            _ if value.im != 0.0 => "it must be real",
            Self::Stiffness if value.re < 0.0 => "it must not be negative, and is 0 in a void",
            Self::Stiffness if value.re != 0.0 && !STIFFNESSES.contains(&value.re) => {
                "make it 0, or rescale it into [1e-100, 1e100]"
            }
            _ => return Ok(()),
        };
        let subject = subject();
        Err(match value.im == 0.0 {
            true => error!(InvalidArgument, "{subject} is {:?}: {rule}", value.re),
            false => error!(InvalidArgument, "{subject} is {value}: {rule}"),
        })
    }
}

impl Display for Property {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "the property \"{}\"", self.name())
    }
}

impl FromStr for Property {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let is_named = |property: &Self| property.name().eq_ignore_ascii_case(name);
        Self::ALL.into_iter().find(is_named).ok_or_else(|| {
            error!(
                InvalidArgument,
                "the property {name:?} is unknown: use one of {:?}",
                Self::ALL.map(Self::name)
            )
        })
    }
}

impl Value {
    pub(crate) fn is_function(&self) -> bool {
        matches!(self, Self::Function(_))
    }

    /// A function's values are checked where they are used.
    fn check(&self, property: Property, dim: usize) -> Result<()> {
        match self {
            Self::Constant(value) => property.check(|| property.to_string(), *value),
            Self::Image(image) => {
                ensure!(
                    image.dim() == dim,
                    InvalidArgument,
                    "the image is {}D, and the problem is {dim}D",
                    image.dim()
                );
                let mut pixels = image.values.pure.iter().enumerate();
                pixels.try_for_each(|(pixel, &value)| {
                    property.check(|| format!("{property} in pixel {pixel}"), value)
                })
            }
            Self::Function(function) => {
                ensure!(
                    function.components == 1,
                    InvalidArgument,
                    "the function for {property} has {} components: it must have 1",
                    function.components
                );
                Ok(())
            }
        }
    }
}

#[derive(Clone, Default)]
struct Material {
    /// By property.
    values: [Option<Value>; 3],
    /// Each with the count of the shapes that were added before it.
    shapes: Vec<(u64, Arc<Shape>)>,
}

/// A shape with the number of its material.
#[derive(Clone, Copy)]
pub struct Fill<'a> {
    pub material: i32,
    pub shape: &'a Arc<Shape>,
}

/// The number that stands for what lies beneath all shapes.
pub const BASE: i32 = 0;

/// The materials by their numbers, which count from 1 and are never used again. Each property of the
/// base is a material of its own, with a negative number.
#[derive(Clone, Default)]
pub struct Materials {
    table: BTreeMap<i32, Material>,
    last_number: i32,
    shapes_added: u64,
    /// By property: how often what sets it has changed.
    revisions: [u64; 3],
}

fn unknown(material: i32) -> Error {
    error!(
        InvalidArgument,
        "the material {material} does not exist: use a number that add_material gave"
    )
}

impl Materials {
    pub fn add(&mut self) -> Result<i32> {
        self.last_number = self.last_number.checked_add(1).ok_or_else(|| {
            error!(
                Refused,
                "the numbers for materials are used up: make a new problem"
            )
        })?;
        self.table.insert(self.last_number, Material::default());
        Ok(self.last_number)
    }

    pub fn check(&self, material: i32) -> Result<()> {
        match material > BASE && self.table.contains_key(&material) {
            true => Ok(()),
            false => Err(unknown(material)),
        }
    }

    /// A material whose shapes are about to change.
    fn reshaped(&mut self, material: i32) -> Result<&mut Material> {
        self.check(material)?;
        let entry = self
            .table
            .get_mut(&material)
            .ok_or_else(|| unknown(material))?;
        for (revision, value) in self.revisions.iter_mut().zip(&entry.values) {
            *revision += u64::from(value.is_some());
        }
        Ok(entry)
    }

    pub fn remove(&mut self, material: i32) -> Result<()> {
        self.reshaped(material)?;
        self.table.remove(&material);
        Ok(())
    }

    pub fn set(
        &mut self,
        dim: usize,
        material: i32,
        property: Property,
        value: Value,
    ) -> Result<()> {
        value.check(property, dim)?;
        if material == BASE {
            return self.set_base(dim, property, value);
        }
        self.check(material)?;
        let entry = self
            .table
            .get_mut(&material)
            .ok_or_else(|| unknown(material))?;
        entry.values[property as usize] = Some(value);
        self.revisions[property as usize] += 1;
        Ok(())
    }

    /// An image fills its own box, and any other value the whole grid.
    fn set_base(&mut self, dim: usize, property: Property, value: Value) -> Result<()> {
        let [lower, upper] = match &value {
            Value::Image(image) => image.corners(),
            _ => [-1.0, 1.0].map(|side| vec![side * f64::INFINITY; dim]),
        };
        let mut base = Material::default();
        base.shapes
            .push((0, Arc::new(Shape::between(&lower, &upper)?)));
        base.values[property as usize] = Some(value);
        self.clear_base(property);
        self.table.insert(-1 - property as i32, base);
        Ok(())
    }

    pub fn clear_base(&mut self, property: Property) {
        self.table.remove(&(-1 - property as i32));
        self.revisions[property as usize] += 1;
    }

    pub fn add_shape(&mut self, shape: Shape, material: i32) -> Result<()> {
        self.shapes_added += 1;
        let order = self.shapes_added;
        let shapes = &mut self.reshaped(material)?.shapes;
        memory::reserve(shapes, 1)?;
        shapes.push((order, Arc::new(shape)));
        Ok(())
    }

    /// The same materials, where each shape is `changed`, given the values that fill it.
    pub fn with_shapes(
        &self,
        changed: impl Fn(&Arc<Shape>, &[Option<Value>]) -> Result<Arc<Shape>>,
    ) -> Result<Self> {
        let mut copy = self.clone();
        for Material { values, shapes } in copy.table.values_mut() {
            for (_, shape) in shapes {
                *shape = changed(shape, values)?;
            }
        }
        Ok(copy)
    }

    pub fn revisions(&self) -> [u64; 3] {
        self.revisions
    }

    pub fn value(&self, material: i32, property: Property) -> Option<&Value> {
        self.table.get(&material)?.values[property as usize].as_ref()
    }

    /// Those that lie beneath all shapes.
    pub fn functions(&self) -> impl Iterator<Item = &Arc<Function>> {
        let values = self.table.range(..BASE).flat_map(|(_, base)| &base.values);
        values.flatten().filter_map(|value| match value {
            Value::Function(function) => Some(function),
            _ => None,
        })
    }

    /// Whether some shape sets a property.
    pub fn set_anywhere(&self, property: Property) -> bool {
        let sets = |entry: &Material| entry.values[property as usize].is_some();
        self.table
            .values()
            .any(|entry| sets(entry) && !entry.shapes.is_empty())
    }

    /// The shapes of the materials that are `chosen`, in the order in which they were added.
    pub fn fills(&self, chosen: impl Fn(i32) -> bool) -> Result<Vec<Fill<'_>>> {
        let mut fills = Vec::new();
        for (&material, entry) in self.table.iter().filter(|(number, _)| chosen(**number)) {
            memory::reserve(&mut fills, entry.shapes.len())?;
            let shapes = entry.shapes.iter();
            fills.extend(shapes.map(|(order, shape)| (*order, Fill { material, shape })));
        }
        fills.sort_unstable_by_key(|(order, _)| *order);
        memory::collect(fills.into_iter().map(|(_, fill)| fill))
    }
}
