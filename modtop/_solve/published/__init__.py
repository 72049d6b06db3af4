"""HGA and MA, as Tlili, Masri and Krichen published them."""
