"""What is learnt from the model's figures: accuracy, the year so far, risks, rules and changes."""
