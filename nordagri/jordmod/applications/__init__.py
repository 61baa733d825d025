"""The payment rules on Landbruksdirektoratet's open file of real applications."""
