"""An equipment list, a prediction sheet or an FMEA, in place of a system model's `components`."""

from rmtools.system.equipment_list.form import equipment_form, include_equipment

__all__ = ["equipment_form", "include_equipment"]
